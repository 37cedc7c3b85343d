import { writeOnClocks, type ClockedWrite } from '../clock/clock'
import type { SyncingContext } from '../context'
import { cancelInvites } from '../members/invite-store'
import { memberEntity, userUuidsOf, type MemberRow } from '../members/member-store'
import { dropMember } from '../vaults/membership'
import { lockVault, type LockedVault } from '../vaults/vault-store'
import { deleteVault } from '../vaults/vaults'

/** The items get a new time, so that the members' devices learn of their new author. */
async function transferAuthorship(
  { transaction, clocks }: ClockedWrite,
  vaultUuid: string,
  from: string,
  to: string,
): Promise<void> {
  await transaction.run('UPDATE items SET user_uuid = ?, updated_at = ? WHERE scope_uuid = ? AND user_uuid = ?', [
    to,
    clocks.tick(),
    vaultUuid,
    from,
  ])
  await transaction.run('UPDATE revisions SET user_uuid = ? WHERE scope_uuid = ? AND user_uuid = ?', [
    to,
    vaultUuid,
    from,
  ])
  const lastEdits = 'WHERE scope_uuid = ? AND last_edited_by_uuid = ?'
  await transaction.run(`UPDATE items SET last_edited_by_uuid = NULL, updated_with_session = NULL ${lastEdits}`, [
    vaultUuid,
    from,
  ])
  await transaction.run(`UPDATE revisions SET last_edited_by_uuid = NULL ${lastEdits}`, [vaultUuid, from])
}

async function transferOwnership(
  { transaction, clocks }: ClockedWrite,
  vault: LockedVault,
  successor: MemberRow,
): Promise<void> {
  const time = clocks.tick()
  await transaction.run('UPDATE vaults SET user_uuid = ?, updated_at = ? WHERE uuid = ?', [
    successor.user_uuid,
    time,
    vault.uuid,
  ])
  await transaction.insert(
    memberEntity,
    [{ ...successor, permission: 'admin', is_designated_survivor: 0, updated_at: time }],
    'replace',
  )
}

async function leaveVault(
  context: SyncingContext,
  write: ClockedWrite,
  vaultUuid: string,
  userUuid: string,
): Promise<void> {
  const vault = await lockVault(write, vaultUuid)
  if (vault === undefined) return
  let owner = vault.user_uuid
  if (owner === userUuid) {
    const successor = vault.members.find(
      (member) => member.is_designated_survivor === 1 && write.clocks.holds(member.user_uuid),
    )
    if (successor === undefined) return deleteVault(context, write, vault)
    await transferOwnership(write, vault, successor)
    owner = successor.user_uuid
  }
  await transferAuthorship(write, vaultUuid, userUuid, owner)
  if (userUuidsOf(vault.members).includes(userUuid)) await dropMember(write, vault, userUuid)
}

/** What the account wrote in a vault that lives on stays there, and passes to the vault's owner. */
export async function leaveVaults(context: SyncingContext, userUuid: string): Promise<void> {
  await writeOnClocks(context, async (write) => cancelInvites(write, { sender_uuid: userUuid }))
  const vaults = await context.database.all<MemberRow>(
    'SELECT shared_vault_uuid FROM vault_members WHERE user_uuid = ? UNION SELECT shared_vault_uuid FROM former_members WHERE user_uuid = ?',
    [userUuid, userUuid],
  )
  for (const { shared_vault_uuid } of vaults) {
    await writeOnClocks(context, (write) => leaveVault(context, write, shared_vault_uuid, userUuid))
  }
}
