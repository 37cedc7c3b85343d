import type { EventPayloads } from '@notewarden/domain-events'
import type { Context, Transaction } from '@notewarden/platform'
import type { ClockedWrite } from '../clock/clock'
import { STEP } from '../limits'
import { notifyEach, type Notice } from '../notifications/notifications'
import type { ItemChange } from '../revisions/history'
import { among, historyOf, takeRevisionsOutOfVault, type RevisionRow } from '../revisions/revision-store'
import { userUuidsOf, type MemberRow } from '../members/member-store'
import { withUsage, type UsageChanges } from '../usage/usage'

type Departure = EventPayloads['history-left-behind']

function inVault(revisions: readonly RevisionRow[], { vaultUuid }: Departure): ReturnType<typeof among> {
  return among(revisions.filter((revision) => revision.scope_uuid === vaultUuid))
}

/** The newest revisions go with the item. A worker fetches the rest of a very long history. */
async function takeHistoryAlong(
  { events }: Context,
  transaction: Transaction,
  usage: UsageChanges,
  departure: Departure,
): Promise<void> {
  for await (const newest of historyOf(transaction, departure.itemUuid)) {
    await takeRevisionsOutOfVault(transaction, usage, inVault(newest, departure), departure.userUuid)
    if (newest.length === STEP.count) await events.publish(transaction, 'history-left-behind', departure)
    return
  }
}

export async function fetchHistoryLeftBehind({ database }: Context, departure: Departure): Promise<void> {
  for await (const step of historyOf(database, departure.itemUuid, { time: departure.until, uuid: '' })) {
    if (!step.some((revision) => revision.scope_uuid === departure.vaultUuid)) continue
    await database.transaction((transaction) =>
      withUsage(transaction, (usage) =>
        takeRevisionsOutOfVault(transaction, usage, inVault(step, departure), departure.userUuid),
      ),
    )
  }
}

/** For each item that entered or left a vault: tells those who lose it, and takes its history away from them. */
export async function followMoves(
  context: Context,
  write: ClockedWrite,
  usage: UsageChanges,
  changes: readonly ItemChange[],
  members: readonly MemberRow[],
): Promise<void> {
  const { transaction } = write
  const membersOf = (vaultUuid: string | null): string[] =>
    userUuidsOf(members.filter((member) => member.shared_vault_uuid === vaultUuid))
  const noticesByItem = new Map<string, Notice[]>()
  for (const { before, after } of changes) {
    if (before === undefined || before.shared_vault_uuid === after.shared_vault_uuid) continue
    const readers = new Set([after.user_uuid, ...membersOf(after.shared_vault_uuid)])
    const outdated = await transaction.all<{ uuid: string; user_uuid: string }>(
      "SELECT uuid, user_uuid FROM notifications WHERE secondary_uuid = ? AND type = 'shared_vault_item_removed'",
      [after.uuid],
    )
    const withdrawn = outdated.filter(({ user_uuid }) => readers.has(user_uuid)).map(({ uuid }) => uuid)
    if (withdrawn.length > 0) await transaction.run('DELETE FROM notifications WHERE uuid IN (?)', [withdrawn])

    const source = before.shared_vault_uuid
    const notices = noticesByItem.get(after.uuid) ?? []
    if (source !== null) {
      notices.push(
        ...membersOf(source).map((user_uuid) => ({ user_uuid, primary_uuid: source, secondary_uuid: after.uuid })),
      )
      await takeHistoryAlong(context, transaction, usage, {
        itemUuid: after.uuid,
        vaultUuid: source,
        userUuid: after.user_uuid,
        until: after.updated_at,
      })
    }
    noticesByItem.set(
      after.uuid,
      notices.filter(({ user_uuid }) => !readers.has(user_uuid)),
    )
  }
  if (noticesByItem.size > 0) await notifyEach(write, 'shared_vault_item_removed', [...noticesByItem.values()].flat())
}
