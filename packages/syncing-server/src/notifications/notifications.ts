import { DAY, nowMicros, type Entity, type Transaction } from '@notewarden/platform'
import type { Notification, NotificationType } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { RECORD_COLUMNS, newRecord, toWireRecord, type RecordRow } from '../clock/records'

/** These only make an app reload its list of vaults, which it also does when it starts. */
const HINTS: NotificationType[] = [
  'user_added_to_shared_vault',
  'shared_vault_file_uploaded',
  'shared_vault_file_removed',
]
const HINTS_KEPT_FOR = 90 * DAY

/** The newest of an account, by type. So the one that a stranger can cause, a cancellation, displaces no other. */
const KEPT: Record<NotificationType, number> = {
  user_added_to_shared_vault: 200,
  shared_vault_file_uploaded: 200,
  shared_vault_file_removed: 200,
  shared_vault_invite_canceled: 200,
  user_removed_from_shared_vault: 1000,
  user_designated_as_survivor: 1000,
  self_removed_from_shared_vault: 2000,
  shared_vault_item_removed: 20_000,
}

const SECONDARY_KINDS: Partial<Record<NotificationType, string>> = {
  user_designated_as_survivor: 'user_uuid',
  shared_vault_invite_canceled: 'shared_vault_uuid',
  shared_vault_item_removed: 'item_uuid',
}

export interface NotificationRow extends RecordRow {
  user_uuid: string
  type: NotificationType
  /** The vault, or the invitation that was cancelled. */
  primary_uuid: string
  secondary_uuid: string | null
}

export const notificationEntity: Entity<NotificationRow> = {
  table: 'notifications',
  primaryKey: ['uuid'],
  columns: { ...RECORD_COLUMNS, user_uuid: 'uuid', type: 'name', primary_uuid: 'uuid', secondary_uuid: 'uuid?' },
}

export function toNotification(row: NotificationRow): Notification {
  const { user_uuid, type } = row
  const payload = {
    version: '1.0',
    type,
    primaryIdentifier: row.primary_uuid,
    // The apps read this spelling.
    primaryIndentifierType: type === 'shared_vault_invite_canceled' ? 'shared_vault_invite_uuid' : 'shared_vault_uuid',
    secondaryIdentifier: row.secondary_uuid ?? undefined,
    secondaryIdentifierType: SECONDARY_KINDS[type],
  }
  return { ...toWireRecord(row), user_uuid, type, payload: JSON.stringify(payload) }
}

async function trim(transaction: Transaction, userUuid: string, type: NotificationType): Promise<void> {
  const ofType = 'FROM notifications WHERE user_uuid = ? AND type = ?'
  const surplus = await transaction.get<NotificationRow>(
    `SELECT updated_at ${ofType} ORDER BY updated_at DESC LIMIT 1 OFFSET ?`,
    [userUuid, type, KEPT[type]],
  )
  if (surplus) await transaction.run(`DELETE ${ofType} AND updated_at <= ?`, [userUuid, type, surplus.updated_at])
}

export type Notice = Pick<NotificationRow, 'user_uuid' | 'primary_uuid' | 'secondary_uuid'>

/** The caller holds the recipients' clocks. Accounts that do not exist are left out. */
export async function notifyEach(
  { transaction, clocks, push }: ClockedWrite,
  type: NotificationType,
  notices: readonly Notice[],
): Promise<void> {
  const rows = notices
    .filter(({ user_uuid }) => clocks.holds(user_uuid))
    .map((notice) => ({ ...newRecord(clocks), ...notice, type }))
  await transaction.insert(notificationEntity, rows)
  for (const row of rows) {
    push([row.user_uuid], { type: 'NOTIFICATION_ADDED_FOR_USER', payload: { notification: toNotification(row) } })
  }
  const recipients = [...new Set(rows.map((row) => row.user_uuid))]
  for (const userUuid of recipients) await trim(transaction, userUuid, type)
  if (HINTS.includes(type)) {
    const expired = [recipients, nowMicros() - HINTS_KEPT_FOR, HINTS]
    await transaction.run(
      'DELETE FROM notifications WHERE user_uuid IN (?) AND updated_at < ? AND type IN (?)',
      expired,
    )
  }
}

export function notify(
  write: ClockedWrite,
  recipients: readonly string[],
  type: NotificationType,
  primary_uuid: string,
  secondary_uuid: string | null = null,
): Promise<void> {
  return notifyEach(
    write,
    type,
    recipients.map((user_uuid) => ({ user_uuid, primary_uuid, secondary_uuid })),
  )
}
