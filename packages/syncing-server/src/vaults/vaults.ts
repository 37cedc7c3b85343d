import { BadRequest, type Caller } from '@notewarden/platform'
import type { ClockedWrite } from '../clock/clock'
import { newRecord } from '../clock/records'
import type { SyncingContext } from '../context'
import { cancelInvites } from '../members/invite-store'
import { notify } from '../notifications/notifications'
import { deleteHistory } from '../revisions/revision-store'
import { userUuidsOf, type MemberRow } from '../members/member-store'
import { addMember } from './membership'
import { ownedVaults, vaultEntity, type LockedVault, type VaultRow } from './vault-store'

const ITEMS_PER_STATEMENT = 500

function vaultLimit({ roles }: Caller): number {
  if (roles.includes('PRO_USER')) return 1000
  return roles.includes('PLUS_USER') ? 3 : 1
}

export async function createVault(
  write: ClockedWrite,
  caller: Caller,
): Promise<{ vault: VaultRow; member: MemberRow }> {
  const { transaction, clocks } = write
  await clocks.lockCaller(caller.userUuid)
  if ((await ownedVaults(transaction, [caller.userUuid])).length >= vaultLimit(caller)) {
    throw new BadRequest('You have reached the limit of shared vaults for your account.')
  }
  const vault = { ...newRecord(clocks), user_uuid: caller.userUuid }
  await transaction.insert(vaultEntity, [vault])
  return { vault, member: await addMember(write, { ...vault, members: [] }, caller.userUuid, 'admin') }
}

/** Each tombstone goes to the item's author, or to the owner if the author has left. It still names the vault. */
async function tombstoneItems({ transaction, clocks }: ClockedWrite, vault: LockedVault): Promise<void> {
  const uuids = (
    await transaction.all<{ uuid: string }>('SELECT uuid FROM items WHERE scope_uuid = ?', [vault.uuid])
  ).map(({ uuid }) => uuid)
  for (let start = 0; start < uuids.length; start += ITEMS_PER_STATEMENT) {
    await deleteHistory(transaction, uuids.slice(start, start + ITEMS_PER_STATEMENT))
  }
  const present = userUuidsOf(vault.members).filter((uuid) => clocks.holds(uuid))
  if (present.includes(vault.user_uuid)) {
    await transaction.run('UPDATE items SET user_uuid = ? WHERE scope_uuid = ? AND user_uuid NOT IN (?)', [
      vault.user_uuid,
      vault.uuid,
      present,
    ])
  }
  await transaction.run(
    `UPDATE items SET scope_uuid = user_uuid, deleted = 1, size = 0, updated_at = ?, last_revision_at = NULL, content = NULL,
       enc_item_key = NULL, items_key_id = NULL, auth_hash = NULL, last_edited_by_uuid = NULL, updated_with_session = NULL
     WHERE scope_uuid = ? AND user_uuid IN (?)`,
    [clocks.tick(), vault.uuid, present],
  )
  await transaction.run('DELETE FROM items WHERE scope_uuid = ?', [vault.uuid])
  // Imported history can lie in a vault that its item has left.
  await transaction.run('UPDATE revisions SET scope_uuid = user_uuid WHERE scope_uuid = ?', [vault.uuid])
}

export async function deleteVault({ events }: SyncingContext, write: ClockedWrite, vault: LockedVault): Promise<void> {
  const { transaction } = write
  await cancelInvites(write, { shared_vault_uuid: vault.uuid })
  await tombstoneItems(write, vault)
  for (const table of ['vault_members', 'former_members']) {
    await transaction.run(`DELETE FROM ${table} WHERE shared_vault_uuid = ?`, [vault.uuid])
  }
  await transaction.run('DELETE FROM vaults WHERE uuid = ?', [vault.uuid])
  await notify(write, userUuidsOf(vault.members), 'self_removed_from_shared_vault', vault.uuid)
  await events.publish(transaction, 'vault-deleted', { vaultUuid: vault.uuid })
}
