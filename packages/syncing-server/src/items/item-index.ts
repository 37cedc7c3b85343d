import type { Reader, SqlValue } from '@notewarden/platform'
import type { ItemHead } from './item-store'

/** A place in the order of changes. The uuid only matters for imported items, whose times can be equal. */
export interface Place {
  updated_at: number
  uuid: string
}

export const BEFORE_EVERY_UUID = ''
export const AFTER_EVERY_UUID = '~'
export const BEGINNING: Place = { updated_at: Number.MIN_SAFE_INTEGER, uuid: BEFORE_EVERY_UUID }

export type IndexEntry = Pick<ItemHead, 'uuid' | 'updated_at' | 'deleted' | 'size' | 'content_type'>

export interface Condition {
  sql: string
  values: SqlValue[]
}

export interface IndexRange {
  scopeUuid: string
  after: Place
  until: number
  limit: number
  conditions?: readonly Condition[]
}

export function inOrderOfChange(a: Place, b: Place): number {
  return a.updated_at - b.updated_at || (a.uuid < b.uuid ? -1 : 1)
}

/** Reads the index alone, in the order of changes. */
export function readIndex(
  reader: Reader,
  { scopeUuid, after, until, limit, conditions = [] }: IndexRange,
): Promise<IndexEntry[]> {
  return reader.all(
    `SELECT uuid, updated_at, deleted, size, content_type FROM items
     WHERE scope_uuid = ? AND updated_at >= ? AND updated_at <= ? AND (updated_at > ? OR uuid > ?)
     ${conditions.map(({ sql }) => `AND (${sql})`).join(' ')} ORDER BY updated_at, uuid LIMIT ?`,
    [
      scopeUuid,
      after.updated_at,
      until,
      after.updated_at,
      after.uuid,
      ...conditions.flatMap(({ values }) => values),
      limit,
    ],
  )
}

/** Ends after the entry that reaches `maxBytes`, but not after the first. */
export function cutPage(entries: readonly IndexEntry[], maxItems: number, maxBytes: number): IndexEntry[] {
  const page: IndexEntry[] = []
  let bytes = 0
  for (const entry of entries.slice(0, maxItems)) {
    page.push(entry)
    bytes += entry.size
    if (bytes >= maxBytes && page.length > 1) break
  }
  return page
}
