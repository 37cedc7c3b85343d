import type { ClockedWrite } from '../clock/clock'
import { notify } from '../notifications/notifications'
import type { ItemChange } from '../revisions/history'
import { userUuidsOf, type MemberRow } from '../members/member-store'

/** For each item that entered or left a vault: tells those who lose it, and takes its history away from them. */
export async function followMoves(
  write: ClockedWrite,
  changes: readonly ItemChange[],
  members: readonly MemberRow[],
): Promise<void> {
  const membersOf = (vaultUuid: string | null): string[] =>
    userUuidsOf(members.filter((member) => member.shared_vault_uuid === vaultUuid))
  for (const { before, after } of changes) {
    if (before === undefined || before.shared_vault_uuid === after.shared_vault_uuid) continue
    const readers = [after.user_uuid, ...membersOf(after.shared_vault_uuid)]
    await write.transaction.run(
      "DELETE FROM notifications WHERE secondary_uuid = ? AND type = 'shared_vault_item_removed' AND user_uuid IN (?)",
      [after.uuid, readers],
    )
    const source = before.shared_vault_uuid
    if (source === null) continue
    await notify(
      write,
      membersOf(source).filter((uuid) => !readers.includes(uuid)),
      'shared_vault_item_removed',
      source,
      after.uuid,
    )
    const history = [after.user_uuid, after.user_uuid, after.uuid, source]
    await write.transaction.run(
      'UPDATE revisions SET scope_uuid = ?, user_uuid = ?, last_edited_by_uuid = NULL WHERE item_uuid = ? AND scope_uuid = ?',
      history,
    )
  }
}
