// Messages and vault invitations are two kinds of inbox, with the same limits and the same pages.
import { firstSliceOf, slicesOf, wireBytes } from '@notewarden/platform'
import type { Amount, Database, Reader, RequestBudget } from '@notewarden/platform'
import { toCursorText, type Cursor } from '../paging/cursor'

export interface Inbox {
  table: 'messages' | 'vault_invites'
  recipient: 'recipient_uuid' | 'user_uuid'
  what: string
  /** How many a sender may have pending: for one recipient, and in all. */
  perPair: number
  perSender: number
}

export const MESSAGES: Inbox = {
  table: 'messages',
  recipient: 'recipient_uuid',
  what: 'messages',
  perPair: 1000,
  perSender: 10_000,
}
export const INVITES: Inbox = {
  table: 'vault_invites',
  recipient: 'user_uuid',
  what: 'invitations',
  perPair: 100,
  perSender: 1000,
}

/** The official apps read only the first page of a list, so that holds a full inbox. */
const LIST_PAGE: Amount = { count: 10_000, bytes: 40_000_000 }
export const LOADED_AT_ONCE: Amount = { count: 1000, bytes: 2_000_000 }
const ENVELOPE_BYTES = 400

export interface PendingEntry {
  uuid: string
  updated_at: number
  size: number
}

export interface Selection {
  sql: string
  values: (string | number)[]
}

export function listEntries(
  reader: Reader,
  table: Inbox['table'] | 'notifications',
  { sql, values }: Selection,
  limit: number,
): Promise<PendingEntry[]> {
  const size = table === 'notifications' ? '0' : 'COALESCE(size, 0)'
  return reader.all(
    `SELECT uuid, updated_at, ${size} AS size FROM ${table} WHERE ${sql} ORDER BY updated_at, uuid LIMIT ?`,
    [...values, limit],
  )
}

export function bytesOf(entries: readonly PendingEntry[]): number {
  return entries.reduce((sum, { size }) => sum + size + ENVELOPE_BYTES, 0)
}

export async function loadEntries<Row>(
  reader: Reader,
  table: Inbox['table'] | 'notifications',
  entries: readonly PendingEntry[],
): Promise<Row[]> {
  if (entries.length === 0) return []
  const statement = `SELECT * FROM ${table} WHERE uuid IN (?) ORDER BY updated_at, uuid`
  return reader.all(statement, [entries.map(({ uuid }) => uuid)])
}

/** Measures what it has loaded, because the sizes that the first release stored leave out JSON's escapes. */
export async function readPage<Row extends { encrypted_message: string }>(
  reader: Reader,
  { table }: Inbox,
  { sql, values }: Selection,
  { time, uuid }: Cursor = { time: Number.MIN_SAFE_INTEGER, uuid: '' },
  budget: RequestBudget,
): Promise<{ rows: Row[]; cursor?: string }> {
  const rest = {
    sql: `${sql} AND (updated_at > ? OR (updated_at = ? AND uuid > ?))`,
    values: [...values, time, time, uuid],
  }
  const found = await listEntries(reader, table, rest, LIST_PAGE.count + 1)
  const page = firstSliceOf(found, LIST_PAGE, ({ size }) => size)
  const rows: Row[] = []
  let bytes = 0
  let last: PendingEntry | undefined
  for (const step of slicesOf(page, LOADED_AT_ONCE, ({ size }) => size)) {
    await budget.claim(bytesOf(step))
    const loaded = await loadEntries<Row>(reader, table, step)
    bytes += loaded.reduce((sum, row) => sum + wireBytes(row.encrypted_message), 0)
    if (bytes > LIST_PAGE.bytes && last !== undefined) break
    rows.push(...loaded)
    last = step.at(-1)
  }
  const isWhole = last === undefined || last === found.at(-1)
  return { rows, cursor: isWhole ? undefined : toCursorText(last && { time: last.updated_at, uuid: last.uuid }) }
}

/** A transaction for each step, so that others can write in between. */
export async function deleteEntries(
  database: Database,
  table: Inbox['table'] | 'notifications',
  selection: Selection,
): Promise<void> {
  for (let isDone = false; !isDone;) {
    const found = await listEntries(database, table, selection, LOADED_AT_ONCE.count + 1)
    const uuids = firstSliceOf(found, LOADED_AT_ONCE, ({ size }) => size).map(({ uuid }) => uuid)
    if (uuids.length === 0) return
    await database.transaction((transaction) => transaction.run(`DELETE FROM ${table} WHERE uuid IN (?)`, [uuids]))
    isDone = uuids.length === found.length
  }
}
