import type { Transaction } from '@notewarden/platform'
import { clockEntity } from '../clock/clock'
import type { SyncingContext } from '../context'
import { deleteRevisions, type RevisionKeys } from '../revisions/revision-store'
import { removeLinksOf } from '../share-links/link-store'

import { leaveVaults } from './leave-vaults'

const ROWS_PER_STEP = 500

const MENTIONS = [
  ['former_members', 'user_uuid'],
  ['lost_spans', 'user_uuid'],
  ['vault_invites', 'user_uuid'],
  ['messages', 'sender_uuid'],
  ['messages', 'recipient_uuid'],
  ['notifications', 'user_uuid'],
  ['notifications', 'secondary_uuid'],
] as const

/** Resolves to whether anything was left. */
async function removeSome(transaction: Transaction, scopeUuid: string): Promise<boolean> {
  const values = [scopeUuid, ROWS_PER_STEP]
  const revisions = await transaction.all<RevisionKeys>(
    'SELECT uuid, body_uuid FROM revisions WHERE scope_uuid = ? LIMIT ?',
    values,
  )
  await deleteRevisions(transaction, revisions)
  const items = await transaction.all<{ uuid: string }>('SELECT uuid FROM items WHERE scope_uuid = ? LIMIT ?', values)
  await transaction.run('DELETE FROM items WHERE uuid IN (?)', [items.map(({ uuid }) => uuid)])
  return revisions.length + items.length > 0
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
  await leaveVaults(context, userUuid)
  await database.transaction(async (transaction) => {
    for (const [table, column] of MENTIONS) {
      await transaction.run(`DELETE FROM ${table} WHERE ${column} = ?`, [userUuid])
    }
  })
  let hadRows = true
  while (hadRows) hadRows = await database.transaction((transaction) => removeSome(transaction, userUuid))
}
