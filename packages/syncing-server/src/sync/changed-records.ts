import { firstSliceOf, mapInTurn, type RequestBudget } from '@notewarden/platform'
import type { SyncAnswer } from '@notewarden/protocol'
import type { SyncingContext } from '../context'
import { toInvite, type InviteRow } from '../members/invite-store'
import { LOADED_AT_ONCE, bytesOf, listEntries, loadEntries, type PendingEntry } from '../messages/inbox'
import { toMessage, type MessageRow } from '../messages/messages'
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

export interface RecordPage {
  records: Records
  /** Set when more remains. */
  completeUntil?: number
}

export const NO_RECORDS: RecordPage = {
  records: { messages: [], shared_vaults: [], shared_vault_invites: [], notifications: [] },
}

/** The time of the last entry that fits on a page, unless all do. Only imported entries can share a time. */
function endOfPage(lists: readonly PendingEntry[][]): number | undefined {
  const entries = lists.flat().sort((a, b) => a.updated_at - b.updated_at)
  const page = firstSliceOf(entries, LOADED_AT_ONCE, ({ size }) => size)
  return page.length === entries.length ? undefined : page.at(-1)?.updated_at
}

/** What a sync carries beside items. */
export async function changedRecords(
  context: SyncingContext,
  { userUuid, after, until, withNotifications, budget }: RecordQuery,
): Promise<RecordPage> {
  if (after >= until) return NO_RECORDS
  const { database } = context
  const list = async (end: number, limit: number): Promise<[PendingEntry[], PendingEntry[], PendingEntry[]]> => {
    const changed = (table: Parameters<typeof listEntries>[1], recipient: string): Promise<PendingEntry[]> => {
      const sql = `${recipient} = ? AND updated_at > ? AND updated_at <= ?`
      return listEntries(database, table, { sql, values: [userUuid, after, end] }, limit)
    }
    return [
      await changed('messages', 'recipient_uuid'),
      await changed('vault_invites', 'user_uuid'),
      withNotifications ? await changed('notifications', 'user_uuid') : [],
    ]
  }
  const first = await list(until, LOADED_AT_ONCE.count + 1)
  const completeUntil = endOfPage(first)
  const [messages, invites, notifications] =
    completeUntil === undefined ? first : await list(completeUntil, Number.MAX_SAFE_INTEGER)
  await budget.claim(bytesOf([...messages, ...invites, ...notifications]))

  const vaults = (await listJoinedVaults(database, userUuid)).filter((vault) => vault.updated_at > after)
  const records = {
    messages: (await loadEntries<MessageRow>(database, 'messages', messages)).map(toMessage),
    shared_vaults: await mapInTurn(vaults, (vault) => toVault(context, vault)),
    shared_vault_invites: (await loadEntries<InviteRow>(database, 'vault_invites', invites)).map(toInvite),
    notifications: (await loadEntries<NotificationRow>(database, 'notifications', notifications)).map(toNotification),
  }
  return { records, completeUntil }
}
