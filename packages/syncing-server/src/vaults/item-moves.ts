import type { ClockedWrite } from '../clock/clock'
import { notifyEach, type Notice } from '../notifications/notifications'
import type { ItemChange } from '../revisions/history'
import { among, historyOf, takeRevisionsOutOfVault } from '../revisions/revision-store'
import { userUuidsOf, type MemberRow } from '../members/member-store'
import type { UsageChanges } from '../usage/usage'

/** For each item that entered or left a vault: tells those who lose it, and takes its history away from them. */
export async function followMoves(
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
      for await (const step of historyOf(transaction, after.uuid)) {
        const inVault = step.filter((revision) => revision.scope_uuid === source)
        await takeRevisionsOutOfVault(transaction, usage, among(inVault), after.user_uuid)
      }
    }
    noticesByItem.set(
      after.uuid,
      notices.filter(({ user_uuid }) => !readers.has(user_uuid)),
    )
  }
  if (noticesByItem.size > 0) await notifyEach(write, 'shared_vault_item_removed', [...noticesByItem.values()].flat())
}
