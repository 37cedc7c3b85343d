import { randomUUID } from 'node:crypto'
import { firstSliceOf, type Database, type Entity, type Reader, type Transaction } from '@notewarden/platform'
import type { Condition } from '../items/item-index'
import { STEP } from '../limits'
import type { Cursor } from '../paging/cursor'
import { withUsage, type UsageChanges } from '../usage/usage'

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
  /** What it counts against the quota. Each revision that shares a body counts it in full. */
  size?: number | null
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
    size: 'integer?',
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

const NEWEST: Cursor = { time: Number.MAX_SAFE_INTEGER, uuid: '~' }

/** An item's revisions, newest first, in steps. */
export async function* historyOf(reader: Reader, itemUuid: string, before = NEWEST): AsyncGenerator<RevisionRow[]> {
  for (let { time, uuid } = before; ;) {
    const rows = await reader.all<RevisionRow>(
      `SELECT * FROM revisions WHERE item_uuid = ? AND created_at <= ? AND (created_at < ? OR uuid < ?)
       ORDER BY created_at DESC, uuid DESC LIMIT ?`,
      [itemUuid, time, time, uuid, STEP.count],
    )
    yield rows
    const last = rows[STEP.count - 1]
    if (last === undefined) return
    time = last.created_at
    uuid = last.uuid
  }
}

type RevisionKeys = Pick<RevisionRow, 'uuid' | 'body_uuid' | 'scope_uuid' | 'user_uuid' | 'size'>

/** Locked, so that two transactions cannot both count the same one. */
async function lockSome(transaction: Transaction, { sql, values }: Condition): Promise<RevisionKeys[]> {
  const columns = 'uuid, body_uuid, scope_uuid, user_uuid, size'
  const statement = `SELECT ${columns} FROM revisions WHERE ${sql} LIMIT ? ${transaction.forUpdate}`
  return transaction.all(statement, [...values, STEP.count + 1])
}

async function deleteWithBodies(transaction: Transaction, revisions: readonly RevisionKeys[]): Promise<void> {
  const bodies = [...new Set(revisions.map((revision) => revision.body_uuid))]
  // Otherwise two deletions that share a body would each leave it to the other.
  await transaction.all(`SELECT uuid FROM revision_bodies WHERE uuid IN (?) ${transaction.forUpdate}`, [bodies])
  await transaction.run('DELETE FROM revisions WHERE uuid IN (?)', [revisions.map(({ uuid }) => uuid)])
  const unshared = await transaction.all<{ uuid: string }>(
    `SELECT uuid FROM revision_bodies WHERE uuid IN (?)
     AND NOT EXISTS (SELECT 1 FROM revisions WHERE body_uuid = revision_bodies.uuid)`,
    [bodies],
  )
  await transaction.run('DELETE FROM revision_bodies WHERE uuid IN (?)', [unshared.map(({ uuid }) => uuid)])
}

/** Deletes one step of those that fit the condition, or fewer once `enoughBytes` are freed. */
export async function deleteSomeRevisions(
  transaction: Transaction,
  usage: UsageChanges,
  condition: Condition,
  enoughBytes = Infinity,
): Promise<{ bytes: number; isDone: boolean }> {
  const found = await lockSome(transaction, condition)
  const doomed: RevisionKeys[] = []
  let bytes = 0
  for (const revision of firstSliceOf(found, STEP, ({ size }) => size ?? 0)) {
    if (bytes >= enoughBytes) break
    doomed.push(revision)
    usage.countRevision(revision, -1)
    bytes += revision.size ?? 0
  }
  if (doomed.length > 0) await deleteWithBodies(transaction, doomed)
  return { bytes, isDone: doomed.length === found.length }
}

/** A transaction for each step, so that others can write in between. */
export async function deleteRevisions(database: Database, condition: Condition): Promise<void> {
  const step = (transaction: Transaction): Promise<{ isDone: boolean }> =>
    withUsage(transaction, (usage) => deleteSomeRevisions(transaction, usage, condition))
  let isDone = false
  while (!isDone) isDone = (await database.transaction(step)).isDone
}

/** Gives one step of them to `userUuid`, or else each to its author. Resolves to whether that was all. */
export async function takeRevisionsOutOfVault(
  transaction: Transaction,
  usage: UsageChanges,
  condition: Condition,
  userUuid?: string,
): Promise<boolean> {
  const found = await lockSome(transaction, condition)
  for (const revision of found) {
    usage.countRevision(revision, -1)
    usage.countRevision({ ...revision, scope_uuid: userUuid ?? revision.user_uuid }, 1)
  }
  const uuids = found.map(({ uuid }) => uuid)
  if (uuids.length === 0) return true
  if (userUuid === undefined) {
    await transaction.run('UPDATE revisions SET scope_uuid = user_uuid WHERE uuid IN (?)', [uuids])
  } else {
    const statement = 'UPDATE revisions SET scope_uuid = ?, user_uuid = ?, last_edited_by_uuid = NULL WHERE uuid IN (?)'
    await transaction.run(statement, [userUuid, userUuid, uuids])
  }
  return found.length <= STEP.count
}

export function ofItems(itemUuids: readonly string[], until: number = Number.MAX_SAFE_INTEGER): Condition {
  return { sql: 'item_uuid IN (?) AND created_at <= ?', values: [itemUuids, until] }
}

export function among(revisions: readonly { uuid: string }[]): Condition {
  return { sql: 'uuid IN (?)', values: [revisions.map(({ uuid }) => uuid)] }
}
