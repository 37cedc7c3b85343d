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

/** Any stranger can cause these, by inviting and withdrawing. */
const CANCELLATIONS_KEPT = 200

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

async function trimCancellations(transaction: Transaction, userUuid: string): Promise<void> {
  const cancellations = "FROM notifications WHERE user_uuid = ? AND type = 'shared_vault_invite_canceled'"
  const surplus = await transaction.get<NotificationRow>(
    `SELECT updated_at ${cancellations} ORDER BY updated_at DESC LIMIT 1 OFFSET ?`,
    [userUuid, CANCELLATIONS_KEPT],
  )
  if (surplus) await transaction.run(`DELETE ${cancellations} AND updated_at <= ?`, [userUuid, surplus.updated_at])
}

/** The caller holds the recipients' clocks. Accounts that do not exist are left out. */
export async function notify(
  { transaction, clocks, push }: ClockedWrite,
  recipients: readonly string[],
  type: NotificationType,
  primaryUuid: string,
  secondaryUuid: string | null = null,
): Promise<void> {
  const rows = recipients
    .filter((uuid) => clocks.holds(uuid))
    .map((user_uuid) => ({
      ...newRecord(clocks),
      user_uuid,
      type,
      primary_uuid: primaryUuid,
      secondary_uuid: secondaryUuid,
    }))
  await transaction.insert(notificationEntity, rows)
  for (const row of rows) {
    push([row.user_uuid], { type: 'NOTIFICATION_ADDED_FOR_USER', payload: { notification: toNotification(row) } })
  }
  if (type === 'shared_vault_invite_canceled') {
    for (const row of rows) await trimCancellations(transaction, row.user_uuid)
  }
  if (HINTS.includes(type)) {
    const expired = [recipients, nowMicros() - HINTS_KEPT_FOR, HINTS]
    await transaction.run(
      'DELETE FROM notifications WHERE user_uuid IN (?) AND updated_at < ? AND type IN (?)',
      expired,
    )
  }
}
