import type { Settings, Transaction } from '@notewarden/platform'
import type { ItemHead, ItemRow } from '../items/item-store'
import { deleteHistory, newRevisionUuid, revisionBodyEntity, revisionEntity, type RevisionRow } from './revision-store'

/** Duplicates in one call inherit this many revisions in all, the newest of each first. */
const MAX_INHERITED_PER_SYNC = 20_000

const BODY_COLUMNS = Object.keys(revisionBodyEntity.columns)
  .filter((column) => column !== 'uuid')
  .join(', ')

export interface ItemChange {
  before: ItemHead | undefined
  after: ItemRow
  makesRevision: boolean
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
  }
}

async function snapshot(transaction: Transaction, items: readonly ItemRow[]): Promise<void> {
  const versions = items.map((item) => ({ item, uuid: newRevisionUuid() }))
  await transaction.insert(
    revisionBodyEntity,
    versions.map(({ item, uuid }) => ({ ...item, uuid })),
  )
  await transaction.insert(
    revisionEntity,
    versions.map(({ item, uuid }) => revisionOf(item, uuid)),
  )
}

/** Comes before these versions are overwritten. The database copies their ciphertext, so none is loaded. */
export async function keepStoredVersions(transaction: Transaction, items: readonly ItemHead[]): Promise<void> {
  if (items.length === 0) return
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
  await transaction.insert(revisionEntity, revisions)
}

async function inherit(transaction: Transaction, duplicates: readonly ItemRow[]): Promise<void> {
  let remaining = MAX_INHERITED_PER_SYNC
  for (const { uuid, duplicate_of, user_uuid, scope_uuid } of duplicates) {
    const originals = await transaction.all<RevisionRow>(
      `SELECT * FROM revisions WHERE item_uuid = ? AND user_uuid = ? AND (scope_uuid = ? OR scope_uuid = ?)
       ORDER BY created_at DESC LIMIT ? ${transaction.forUpdate}`,
      [duplicate_of, user_uuid, user_uuid, scope_uuid, remaining],
    )
    await transaction.insert(
      revisionEntity,
      originals.map((original) => ({ ...original, uuid: newRevisionUuid(), item_uuid: uuid })),
    )
    remaining -= originals.length
  }
}

function becameDuplicate({ before, after }: ItemChange): boolean {
  return (
    after.deleted === 0 && after.duplicate_of !== null && after.duplicate_of !== after.uuid && !before?.duplicate_of
  )
}

export async function recordHistory(
  transaction: Transaction,
  settings: Settings,
  changes: readonly ItemChange[],
): Promise<void> {
  const items = changes.map(({ after }) => after)
  await snapshot(
    transaction,
    changes.filter((change) => change.makesRevision).map(({ after }) => after),
  )
  await inherit(
    transaction,
    changes.filter(becameDuplicate).map(({ after }) => after),
  )
  const deleted = items.filter((item) => item.deleted === 1).map(({ uuid }) => uuid)
  if (settings.REVISIONS_AFTER_DELETION_DAYS === 0) await deleteHistory(transaction, deleted)
  else if (deleted.length > 0) {
    await transaction.run('UPDATE revisions SET pinned = 0 WHERE item_uuid IN (?)', [deleted])
  }
}
