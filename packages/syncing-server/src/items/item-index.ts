import { firstSliceOf, type Reader, type SqlValue } from '@notewarden/platform'
import { STEP } from '../limits'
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

const IN_RANGE = 'scope_uuid = ? AND updated_at >= ? AND updated_at <= ? AND (updated_at > ? OR uuid > ?)'
const MAX_STRETCH = 20_000

function inOrderOfChange(a: Place, b: Place): number {
  return a.updated_at - b.updated_at || (a.uuid < b.uuid ? -1 : 1)
}

function select(
  reader: Reader,
  { scopeUuid, after, until, limit, conditions = [] }: IndexRange,
): Promise<IndexEntry[]> {
  return reader.all(
    `SELECT uuid, updated_at, deleted, size, content_type FROM items WHERE ${IN_RANGE}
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

/** Conditions can pass over any number of entries, and SQLite would hold the thread for all of them. */
async function selectByStretches(reader: Reader, range: IndexRange): Promise<IndexEntry[]> {
  const { scopeUuid, until, limit } = range
  const found: IndexEntry[] = []
  let { after } = range
  for (let length = 2 * limit; ; length = Math.min(8 * length, MAX_STRETCH)) {
    const last = await reader.get<Pick<Place, 'updated_at'>>(
      `SELECT updated_at FROM items WHERE ${IN_RANGE} ORDER BY updated_at, uuid LIMIT 1 OFFSET ?`,
      [scopeUuid, after.updated_at, until, after.updated_at, after.uuid, length],
    )
    const stretch = { ...range, after, until: last?.updated_at ?? until, limit: limit - found.length }
    found.push(...(await select(reader, stretch)))
    if (last === undefined || found.length === limit) return found
    after = { updated_at: last.updated_at, uuid: AFTER_EVERY_UUID }
  }
}

/** Reads the index alone, in the order of changes. */
export function readIndex(reader: Reader, range: IndexRange): Promise<IndexEntry[]> {
  const mayScan = reader.dialect === 'sqlite' && (range.conditions?.length ?? 0) > 0
  return mayScan ? selectByStretches(reader, range) : select(reader, range)
}

/** The first entries of several ranges together, which all have the same limit. */
export async function readScopes(reader: Reader, ranges: readonly IndexRange[]): Promise<IndexEntry[]> {
  let entries: IndexEntry[] = []
  for (const range of ranges) {
    entries = [...entries, ...(await readIndex(reader, range))].sort(inOrderOfChange).slice(0, range.limit)
  }
  return entries
}

/** As much of a scope as one transaction should change. */
export async function readStep(
  reader: Reader,
  scopeUuid: string,
  after: Place = BEGINNING,
): Promise<{ entries: IndexEntry[]; isLast: boolean }> {
  const found = await select(reader, { scopeUuid, after, until: Number.MAX_SAFE_INTEGER, limit: STEP.count + 1 })
  const entries = firstSliceOf(found, STEP, ({ size }) => size)
  return { entries, isLast: entries.length === found.length }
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
