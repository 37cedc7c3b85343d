import { writeOnClocks, type ClockedWrite } from '../clock/clock'
import type { SyncingContext } from '../context'
import { readStep } from '../items/item-index'
import { findHeads, type ItemHead } from '../items/item-store'
import { cancelInvites } from '../members/invite-store'
import { userUuidsOf } from '../members/member-store'
import { notify } from '../notifications/notifications'
import { NotesQuota } from '../quota/notes-quota'
import { deleteSomeRevisions, ofItems, takeRevisionsOutOfVault } from '../revisions/revision-store'
import { withUsage, type UsageChanges } from '../usage/usage'
import type { LockedVault } from './vault-store'

/** Each tombstone goes to the item's author, or to the owner if the author has left or has no room. */
async function tombstoneItems(
  { accounts }: SyncingContext,
  { transaction, clocks }: ClockedWrite,
  usage: UsageChanges,
  vault: LockedVault,
  items: readonly ItemHead[],
): Promise<void> {
  const present = new Set(userUuidsOf(vault.members).filter((uuid) => clocks.holds(uuid)))
  const quota = new NotesQuota(transaction, accounts, usage, vault.user_uuid)
  const byHolder = new Map<string, string[]>()
  for (const item of items) {
    const tombstone = { ...item, deleted: 1, size: 0, scope_uuid: item.user_uuid }
    const staysWithAuthor = present.has(item.user_uuid) && (await quota.refusalOf(item, tombstone)) === undefined
    const holder = staysWithAuthor ? item.user_uuid : vault.user_uuid
    usage.countItem(item, -1)
    if (present.has(holder)) usage.countItem({ ...tombstone, scope_uuid: holder }, 1)
    byHolder.set(holder, [...(byHolder.get(holder) ?? []), item.uuid])
  }
  for (const [holder, uuids] of byHolder) {
    if (!present.has(holder)) {
      await transaction.run('DELETE FROM items WHERE uuid IN (?)', [uuids])
      continue
    }
    // It still names the vault.
    await transaction.run(
      `UPDATE items SET user_uuid = ?, scope_uuid = ?, deleted = 1, size = 0, updated_at = ?, last_revision_at = NULL,
         content = NULL, enc_item_key = NULL, items_key_id = NULL, auth_hash = NULL, last_edited_by_uuid = NULL,
         updated_with_session = NULL WHERE uuid IN (?)`,
      [holder, holder, clocks.tick(), uuids],
    )
  }
}

/** Resolves to whether the vault is empty now. */
async function emptySome(
  context: SyncingContext,
  write: ClockedWrite,
  usage: UsageChanges,
  vault: LockedVault,
): Promise<boolean> {
  const { transaction } = write
  const { entries, isLast } = await readStep(transaction, vault.uuid)
  const uuids = entries.map(({ uuid }) => uuid)
  if (!(await deleteSomeRevisions(transaction, usage, ofItems(uuids))).isDone) return false
  await tombstoneItems(context, write, usage, vault, await findHeads(transaction, uuids))
  // Imported history can lie in a vault that its item has left.
  return isLast && takeRevisionsOutOfVault(transaction, usage, { sql: 'scope_uuid = ?', values: [vault.uuid] })
}

async function deleteEmpty({ events }: SyncingContext, write: ClockedWrite, vault: LockedVault): Promise<void> {
  const { transaction } = write
  await cancelInvites(write, { shared_vault_uuid: vault.uuid })
  for (const table of ['vault_members', 'former_members']) {
    await transaction.run(`DELETE FROM ${table} WHERE shared_vault_uuid = ?`, [vault.uuid])
  }
  await transaction.run('DELETE FROM note_usage WHERE scope_uuid = ?', [vault.uuid])
  await transaction.run('DELETE FROM vaults WHERE uuid = ?', [vault.uuid])
  await notify(write, userUuidsOf(vault.members), 'self_removed_from_shared_vault', vault.uuid)
  await events.publish(transaction, 'vault-deleted', { vaultUuid: vault.uuid })
}

/** In steps, each of which begins with `lock`. The vault goes with the last, so a deletion that is cut short can be repeated. */
export async function deleteVault(
  context: SyncingContext,
  lock: (write: ClockedWrite) => Promise<LockedVault | undefined>,
): Promise<void> {
  const step = async (write: ClockedWrite): Promise<boolean> => {
    const vault = await lock(write)
    if (vault === undefined) return true
    const isEmpty = await withUsage(write.transaction, (usage) => emptySome(context, write, usage, vault))
    if (isEmpty) await deleteEmpty(context, write, vault)
    return isEmpty
  }
  let isGone = false
  while (!isGone) isGone = await writeOnClocks(context, step)
}
