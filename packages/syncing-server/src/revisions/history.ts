import { SECOND, type Settings, type Transaction } from '@notewarden/platform'
import { ContentType } from '@notewarden/protocol'
import type { ItemHead, ItemRow } from '../items/item-store'
import { deleteHistory, newRevisionUuid, revisionBodyEntity, revisionEntity, type RevisionRow } from './revision-store'

const TYPES_WITH_HISTORY: readonly string[] = [ContentType.Note, ContentType.File]

/** Duplicates in one call inherit this many revisions in all, the newest of each first. */
const MAX_INHERITED_PER_SYNC = 20_000

export interface ItemChange {
  before: ItemHead | undefined
  after: ItemRow
  makesRevision: boolean
}

/** Counts from the last revision, not the last save, so that steady typing leaves a history too. */
export function isRevisionDue(item: ItemHead, { REVISIONS_FREQUENCY }: Settings, now: number): boolean {
  if (item.deleted === 1 || !TYPES_WITH_HISTORY.includes(item.content_type)) return false
  // By the wall clock, in either direction: the account's clock all but stands still after the wall clock steps back.
  return item.last_revision_at === null || Math.abs(now - item.last_revision_at) >= REVISIONS_FREQUENCY * SECOND
}

async function snapshot(transaction: Transaction, items: readonly ItemRow[]): Promise<void> {
  const bodies = items.map((item) => ({ ...item, uuid: newRevisionUuid(), item_uuid: item.uuid }))
  const revisions = bodies.map((body): RevisionRow => ({
    uuid: body.uuid,
    item_uuid: body.item_uuid,
    scope_uuid: body.scope_uuid,
    user_uuid: body.user_uuid,
    body_uuid: body.uuid,
    content_type: body.content_type,
    created_at: body.updated_at,
    pinned: 0,
    shared_vault_uuid: body.shared_vault_uuid,
    last_edited_by_uuid: body.last_edited_by_uuid,
  }))
  await transaction.insert(revisionBodyEntity, bodies)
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
