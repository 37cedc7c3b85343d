import type { RequestBudget } from '@notewarden/platform'
import type { SyncAnswer } from '@notewarden/protocol'
import type { SyncingContext } from '../context'
import { toInvite, type InviteRow } from '../members/invite-store'
import { toMessage, type MessageRow } from '../messages/messages'
import { pendingBytes } from '../messages/pending-bytes'
import { toNotification, type NotificationRow } from '../notifications/notifications'
import { listJoinedVaults, toVault } from '../vaults/vault-store'

export type Records = Pick<SyncAnswer, 'messages' | 'shared_vaults' | 'shared_vault_invites' | 'notifications'>

export interface RecordQuery {
  userUuid: string
  after: number
  until: number
  withNotifications: boolean
  budget: RequestBudget
}

/** What a sync carries beside items. */
export async function changedRecords(
  context: SyncingContext,
  { userUuid, after, until, withNotifications, budget }: RecordQuery,
): Promise<Records> {
  if (after >= until) return { messages: [], shared_vaults: [], shared_vault_invites: [], notifications: [] }
  const { database } = context
  const values = [userUuid, after, until]
  const isNewFor = (recipient: string): string => `${recipient} = ? AND updated_at > ? AND updated_at <= ?`
  const changed = <Row>(table: string, recipient: string): Promise<Row[]> =>
    database.all(`SELECT * FROM ${table} WHERE ${isNewFor(recipient)} ORDER BY updated_at`, values)
  const changedTexts = async <Row>(table: 'messages' | 'vault_invites', recipient: string): Promise<Row[]> => {
    const bytes = await pendingBytes(database, table, isNewFor(recipient), values)
    if (bytes === undefined) return []
    await budget.claim(bytes)
    return changed(table, recipient)
  }
  const vaults = (await listJoinedVaults(database, userUuid)).filter((vault) => vault.updated_at > after)
  return {
    messages: (await changedTexts<MessageRow>('messages', 'recipient_uuid')).map(toMessage),
    shared_vaults: await Promise.all(vaults.map((vault) => toVault(context, vault))),
    shared_vault_invites: (await changedTexts<InviteRow>('vault_invites', 'user_uuid')).map(toInvite),
    notifications: withNotifications
      ? (await changed<NotificationRow>('notifications', 'user_uuid')).map(toNotification)
      : [],
  }
}
