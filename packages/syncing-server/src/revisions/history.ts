import type { Context, Transaction } from '@notewarden/platform'
import type { ItemHead, ItemRow } from '../items/item-store'
import { STEP } from '../limits'
import { costOf, type UsageChanges } from '../usage/usage'
import {
  deleteSomeRevisions,
  historyOf,
  newRevisionUuid,
  ofItems,
  revisionBodyEntity,
  revisionEntity,
  type RevisionBodyRow,
  type RevisionRow,
} from './revision-store'

/** Duplicates in one transaction inherit this many revisions in all, the newest of each first. */
const MAX_INHERITED = 5000

const BODY_COLUMNS = Object.keys(revisionBodyEntity.columns)
  .filter((column) => column !== 'uuid')
  .join(', ')

export interface ItemChange {
  before: ItemHead | undefined
  after: ItemRow
  makesRevision: boolean
}

export interface HistoryWrite {
  transaction: Transaction
  usage: UsageChanges
  quota: { freeBytes(scopeUuid: string): Promise<number> }
}

async function insertRevisions({ transaction, usage }: HistoryWrite, revisions: readonly RevisionRow[]): Promise<void> {
  for (const revision of revisions) usage.countRevision(revision, 1)
  await transaction.insert(revisionEntity, revisions)
}

function revisionOf(item: ItemHead, uuid: string): RevisionRow {
  return {
    uuid,
    item_uuid: item.uuid,
    scope_uuid: item.scope_uuid,
    user_uuid: item.user_uuid,
    body_uuid: uuid,
    content_type: item.content_type,
    created_at: item.updated_at,
    pinned: 0,
    shared_vault_uuid: item.shared_vault_uuid,
    last_edited_by_uuid: item.last_edited_by_uuid,
    size: costOf(item),
  }
}

function bodyOf(item: ItemRow, uuid: string): RevisionBodyRow {
  const { key_system_identifier, items_key_id, auth_hash, enc_item_key, content } = item
  return { uuid, key_system_identifier, items_key_id, auth_hash, enc_item_key, content }
}

async function snapshot(write: HistoryWrite, items: readonly ItemRow[]): Promise<void> {
  const versions = items.map((item) => ({ item, uuid: newRevisionUuid() }))
  await write.transaction.insert(
    revisionBodyEntity,
    versions.map(({ item, uuid }) => bodyOf(item, uuid)),
  )
  await insertRevisions(
    write,
    versions.map(({ item, uuid }) => revisionOf(item, uuid)),
  )
}

/** Comes before these versions are overwritten. The database copies their ciphertext, so none is loaded. */
export async function keepStoredVersions(write: HistoryWrite, items: readonly ItemHead[]): Promise<void> {
  if (items.length === 0) return
  const { transaction } = write
  const rows = await transaction.all<{ uuid: string }>(
    `SELECT uuid FROM items WHERE uuid IN (?)
     AND NOT EXISTS (SELECT 1 FROM revisions WHERE item_uuid = items.uuid AND created_at = items.updated_at)`,
    [items.map(({ uuid }) => uuid)],
  )
  const withoutRevision = new Set(rows.map(({ uuid }) => uuid))
  const revisions = items
    .filter(({ uuid }) => withoutRevision.has(uuid))
    .map((item) => revisionOf(item, newRevisionUuid()))
  for (const { body_uuid, item_uuid } of revisions) {
    await transaction.run(
      `INSERT INTO revision_bodies (uuid, ${BODY_COLUMNS}) SELECT ?, ${BODY_COLUMNS} FROM items WHERE uuid = ?`,
      [body_uuid, item_uuid],
    )
  }
  await insertRevisions(write, revisions)
}

/** Only as far as there is room: a copy of a history is not worth the loss of another. */
async function inherit(write: HistoryWrite, duplicates: readonly ItemRow[]): Promise<void> {
  const { transaction, quota } = write
  let remaining = MAX_INHERITED
  for (const { uuid, duplicate_of, user_uuid, scope_uuid } of duplicates) {
    if (remaining <= 0) return
    let room = Math.min(await quota.freeBytes(user_uuid), await quota.freeBytes(scope_uuid))
    for await (const step of historyOf(transaction, duplicate_of ?? '')) {
      const own = step
        .slice(0, remaining)
        .filter((row) => row.user_uuid === user_uuid && [user_uuid, scope_uuid].includes(row.scope_uuid))
      const copies: RevisionRow[] = []
      for (const original of await stillThere(transaction, own)) {
        room -= original.size ?? 0
        if (room >= 0) copies.push({ ...original, uuid: newRevisionUuid(), item_uuid: uuid })
      }
      await insertRevisions(write, copies)
      remaining -= step.length
      if (remaining <= 0 || room < 0) break
    }
  }
}

/** Locks them, so that their bodies are not deleted under the copies. */
async function stillThere(transaction: Transaction, revisions: readonly RevisionRow[]): Promise<RevisionRow[]> {
  const statement = `SELECT uuid FROM revisions WHERE uuid IN (?) ${transaction.forUpdate}`
  const rows = await transaction.all<{ uuid: string }>(statement, [revisions.map(({ uuid }) => uuid)])
  const locked = new Set(rows.map(({ uuid }) => uuid))
  return revisions.filter(({ uuid }) => locked.has(uuid))
}

/** A worker removes what is too much for the request. */
async function discardHistory({ events }: Context, write: HistoryWrite, deleted: readonly ItemRow[]): Promise<void> {
  const itemUuids = deleted.map(({ uuid }) => uuid)
  if ((await deleteSomeRevisions(write.transaction, write.usage, ofItems(itemUuids))).isDone) return
  const until = Math.max(...deleted.map(({ updated_at }) => updated_at))
  await events.publish(write.transaction, 'history-discarded', { itemUuids, until })
}

/** One revision that is not pinned lets an imported history end like any other, some days after its note. */
async function unpin(transaction: Transaction, deleted: readonly ItemRow[]): Promise<void> {
  for (const { uuid } of deleted) {
    const statement = 'SELECT uuid FROM revisions WHERE item_uuid = ? ORDER BY created_at DESC LIMIT 1'
    const newest = await transaction.get<{ uuid: string }>(statement, [uuid])
    if (newest !== undefined) await transaction.run('UPDATE revisions SET pinned = 0 WHERE uuid = ?', [newest.uuid])
  }
}

function becameDuplicate({ before, after }: ItemChange): boolean {
  return (
    after.deleted === 0 && after.duplicate_of !== null && after.duplicate_of !== after.uuid && !before?.duplicate_of
  )
}

/** How many stored revisions a change has to copy or move, counted up to one step. */
export async function historyWorkOf(transaction: Transaction, change: ItemChange): Promise<number> {
  const { before, after } = change
  const leavesVault = !!before?.shared_vault_uuid && before.shared_vault_uuid !== after.shared_vault_uuid
  const itemUuids = [leavesVault ? after.uuid : [], becameDuplicate(change) ? (after.duplicate_of ?? []) : []].flat()
  if (itemUuids.length === 0) return 0
  return (await transaction.all('SELECT 1 FROM revisions WHERE item_uuid IN (?) LIMIT ?', [itemUuids, STEP.count]))
    .length
}

export async function recordHistory(
  context: Context,
  write: HistoryWrite,
  changes: readonly ItemChange[],
): Promise<void> {
  const due: ItemRow[] = []
  const duplicates: ItemRow[] = []
  const deleted: ItemRow[] = []
  for (const change of changes) {
    if (change.makesRevision) due.push(change.after)
    if (becameDuplicate(change)) duplicates.push(change.after)
    if (change.after.deleted === 1) deleted.push(change.after)
  }
  if (due.length > 0) await snapshot(write, due)
  if (duplicates.length > 0) await inherit(write, duplicates)
  if (deleted.length === 0) return
  if (context.settings.REVISIONS_AFTER_DELETION_DAYS === 0) await discardHistory(context, write, deleted)
  else await unpin(write.transaction, deleted)
}
