import { BadRequest, NoSpace } from '@notewarden/platform'
import type { ClockedWrite } from '../clock/clock'
import type { SyncingContext } from '../context'
import { cancelInvites } from '../members/invite-store'
import { NotesQuota } from '../quota/notes-quota'
import { hasRoomForFiles } from '../quota/file-room'
import { UsageChanges, type UsageRow } from '../usage/usage'
import { announceMembers, requireOtherMember, transferOwnership } from '../vaults/membership'
import { lockJoinedVault, requireOwner } from '../vaults/vault-store'

/** The new owner did not ask for it, so the vault must leave them as much room as it takes. */
const ROOM_FACTOR = 2

async function hasRoom(
  context: SyncingContext,
  { transaction }: ClockedWrite,
  vaultUuid: string,
  userUuid: string,
): Promise<boolean> {
  const { accounts, usage } = context
  const notes = await transaction.get<UsageRow>('SELECT * FROM note_usage WHERE scope_uuid = ?', [vaultUuid])
  const free = await new NotesQuota(transaction, accounts, new UsageChanges(), userUuid).freeBytes(userUuid)
  if (notes !== undefined && ROOM_FACTOR * (notes.item_cost + notes.revision_cost) > free) return false

  const quota = await accounts.quotaOf(transaction, userUuid)
  if (quota !== undefined) await accounts.lockQuota(transaction, quota)
  const files =
    (await usage.bytesIn(transaction, [vaultUuid])) + (await usage.bytesBeingUploaded(transaction, [vaultUuid]))
  return files === 0 || (quota !== undefined && hasRoomForFiles(context, transaction, quota, ROOM_FACTOR * files))
}

/** The former owner stays as a member, and keeps the items that they added. */
export async function handOver(
  context: SyncingContext,
  write: ClockedWrite,
  callerUuid: string,
  { vaultUuid, userUuid }: { vaultUuid: string; userUuid: string },
): Promise<void> {
  const { transaction, clocks } = write
  const vault = await lockJoinedVault(write, vaultUuid, callerUuid)
  requireOwner(vault, callerUuid)
  const successor = requireOtherMember(vault, userUuid, 'You own the vault already.')
  if (!clocks.holds(userUuid)) throw new BadRequest('That account has been deleted.')
  if (!(await hasRoom(context, write, vaultUuid, userUuid))) {
    throw new NoSpace("The vault would take more than half of the room that is left in that member's quota.")
  }
  // Whoever accepts an invitation takes its sender for the owner.
  await cancelInvites(write, { shared_vault_uuid: vaultUuid })
  await transaction.run('UPDATE vault_members SET is_designated_survivor = 0 WHERE shared_vault_uuid = ?', [vaultUuid])
  await transferOwnership(write, vault, successor)
  await transaction.run('UPDATE note_usage SET inherited = 0, brought = 0 WHERE scope_uuid = ?', [vaultUuid])
  await announceMembers(write, vault)
}
