import { randomUUID } from 'node:crypto'
import type { Entity, Reader, Transaction } from '@notewarden/platform'

export interface RevisionRow {
  uuid: string
  item_uuid: string
  /** Who may read it, as for an item. The vault named below is part of the ciphertext, and never changes. */
  scope_uuid: string
  user_uuid: string
  body_uuid: string
  content_type: string
  created_at: number
  /** 1: thinning leaves it alone. */
  pinned: number
  shared_vault_uuid: string | null
  last_edited_by_uuid: string | null
}

/** Apart from the revision, so that the duplicate of a note shares its history instead of copying it. */
export interface RevisionBodyRow {
  uuid: string
  key_system_identifier: string | null
  items_key_id: string | null
  auth_hash: string | null
  enc_item_key: string | null
  content: string | null
}

export const revisionEntity: Entity<RevisionRow> = {
  table: 'revisions',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    item_uuid: 'uuid',
    scope_uuid: 'uuid',
    user_uuid: 'uuid',
    body_uuid: 'uuid',
    content_type: 'name',
    created_at: 'integer',
    pinned: 'integer',
    shared_vault_uuid: 'uuid?',
    last_edited_by_uuid: 'uuid?',
  },
}

export const revisionBodyEntity: Entity<RevisionBodyRow> = {
  table: 'revision_bodies',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    key_system_identifier: 'text?',
    items_key_id: 'text?',
    auth_hash: 'text?',
    enc_item_key: 'text?',
    content: 'text?',
  },
}

/** Begins with the time, so that new rows land together at the end of each index. */
export function newRevisionUuid(): string {
  const time = Date.now().toString(16).padStart(12, '0')
  return `${time.slice(0, 8)}-${time.slice(8, 12)}${randomUUID().slice(13)}`
}

export async function bodyBytes(reader: Reader, bodyUuid: string): Promise<number> {
  const statement =
    'SELECT COALESCE(LENGTH(content), 0) + COALESCE(LENGTH(enc_item_key), 0) AS bytes FROM revision_bodies WHERE uuid = ?'
  return (await reader.get<{ bytes: number }>(statement, [bodyUuid]))?.bytes ?? 0
}

export type RevisionKeys = Pick<RevisionRow, 'uuid' | 'body_uuid'>

const DELETED_PER_STATEMENT = 500

/** Also deletes the bodies that no other revision shares. */
export async function deleteRevisions(transaction: Transaction, revisions: readonly RevisionKeys[]): Promise<void> {
  for (let start = 0; start < revisions.length; start += DELETED_PER_STATEMENT) {
    const part = revisions.slice(start, start + DELETED_PER_STATEMENT)
    const bodies = part.map((revision) => revision.body_uuid)
    // Otherwise two deletions that share a body would each leave it to the other.
    await transaction.all(`SELECT uuid FROM revision_bodies WHERE uuid IN (?) ${transaction.forUpdate}`, [bodies])
    await transaction.run('DELETE FROM revisions WHERE uuid IN (?)', [part.map(({ uuid }) => uuid)])
    const sharers = await transaction.all<RevisionKeys>(
      'SELECT DISTINCT body_uuid FROM revisions WHERE body_uuid IN (?)',
      [bodies],
    )
    const shared = new Set(sharers.map((revision) => revision.body_uuid))
    await transaction.run('DELETE FROM revision_bodies WHERE uuid IN (?)', [bodies.filter((uuid) => !shared.has(uuid))])
  }
}

export async function deleteHistory(transaction: Transaction, itemUuids: readonly string[]): Promise<void> {
  if (itemUuids.length === 0) return
  await deleteRevisions(
    transaction,
    await transaction.all('SELECT uuid, body_uuid FROM revisions WHERE item_uuid IN (?)', [itemUuids]),
  )
}
