import type { Transaction } from '@notewarden/platform'
import { removeBlogsOf } from '../blogs/blog-store'
import { clockEntity } from '../clock/clock'
import type { SyncingContext } from '../context'
import { readStep } from '../items/item-index'
import { deleteEntries } from '../messages/inbox'
import { deleteRevisions } from '../revisions/revision-store'
import { removeLinksOf } from '../share-links/link-store'

import { leaveVaults } from './leave-vaults'

const MENTIONS = [
  ['vault_invites', 'user_uuid'],
  ['messages', 'recipient_uuid'],
  ['notifications', 'user_uuid'],
  ['notifications', 'secondary_uuid'],
] as const

/** The members of a vault that is inherited keep theirs: one may hold the only copy of its key. */
const ERASED_MESSAGES = `sender_uuid = ? AND recipient_uuid NOT IN (
  SELECT m.user_uuid FROM vaults v
  JOIN vault_members heir ON heir.shared_vault_uuid = v.uuid AND heir.is_designated_survivor = 1
  JOIN vault_members m ON m.shared_vault_uuid = v.uuid WHERE v.user_uuid = ?)`

/** Resolves to whether that was all. */
async function removeSomeItems(transaction: Transaction, userUuid: string): Promise<boolean> {
  const { entries, isLast } = await readStep(transaction, userUuid)
  await transaction.run('DELETE FROM items WHERE uuid IN (?)', [entries.map(({ uuid }) => uuid)])
  return isLast
}

/** In steps, so that others can write in between. */
export async function removeAccountData(context: SyncingContext, userUuid: string): Promise<void> {
  const { database } = context
  await database.transaction(async (transaction) => {
    // This waits for a save that is under way. A later one finds neither a clock nor an account, and is refused.
    await transaction.insert(clockEntity, [{ user_uuid: userUuid, issued: 0 }], 'replace')
    await transaction.run('DELETE FROM clocks WHERE user_uuid = ?', [userUuid])
  })
  await removeLinksOf(database, userUuid)
  await removeBlogsOf(database, userUuid)
  await deleteEntries(database, 'messages', { sql: ERASED_MESSAGES, values: [userUuid, userUuid] })
  await leaveVaults(context, userUuid)
  for (const [table, column] of MENTIONS) {
    await deleteEntries(database, table, { sql: `${column} = ?`, values: [userUuid] })
  }
  await database.transaction(async (transaction) => {
    for (const table of ['former_members', 'lost_spans']) {
      await transaction.run(`DELETE FROM ${table} WHERE user_uuid = ?`, [userUuid])
    }
    await transaction.run('DELETE FROM note_usage WHERE scope_uuid = ?', [userUuid])
  })
  await deleteRevisions(database, { sql: 'scope_uuid = ?', values: [userUuid] })
  let isEmpty = false
  while (!isEmpty) isEmpty = await database.transaction((transaction) => removeSomeItems(transaction, userUuid))
}
