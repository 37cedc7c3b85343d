import { firstSliceOf, slicesOf, type RequestBudget, type Reader } from '@notewarden/platform'
import { ContentType, type SyncRequest } from '@notewarden/protocol'
import type { SyncingContext } from '../context'
import {
  AFTER_EVERY_UUID,
  BEGINNING,
  cutPage,
  readIndex,
  readScopes,
  type Condition,
  type IndexEntry,
} from '../items/item-index'
import type { Place } from '../items/item-index'
import { findItems, type ItemRow } from '../items/item-store'
import { replayCondition } from './replay'
import { joinedVaults } from '../members/member-store'
import { DEFAULT_PAGE_ITEMS, MAX_FRONT_LOADED, MAX_PAGE_ITEMS, STEP, syncAnswerBytes } from '../limits'
import { firstPosition, type Position, type Start } from './tokens'

/** Without these an app could not decrypt or show the early pages. */
const FRONT_LOADED_TYPES = [ContentType.ItemsKey, ContentType.UserPreferences, ContentType.Theme]

export interface Retrieval {
  userUuid: string
  request: SyncRequest
  from: Position | Start
  /** The account's clock before this call saved anything. */
  until: number
  /** Items that the answer already carries elsewhere. */
  except: ReadonlySet<string>
  /** What the answers to the uploads take. */
  takenBytes: number
  budget: RequestBudget
}

export interface Page {
  items: ItemRow[]
  from: Position
  /** Set when more remains: the page's last entry, and the time up to which everything has been delivered. */
  rest?: { after: Place; completeUntil: number }
}

export function isVaultOnly(request: SyncRequest): boolean {
  return (request.shared_vault_uuids?.length ?? 0) > 0
}

export function sizeOf(entries: readonly { size: number }[]): number {
  return entries.reduce((bytes, { size }) => bytes + size, 0)
}

function asManyAsFit(entries: readonly IndexEntry[], count: number, bytes: number): IndexEntry[] {
  const first = firstSliceOf(entries, { count, bytes }, ({ size }) => size)
  return sizeOf(first) <= bytes ? first : []
}

async function begin(
  reader: Reader,
  { userUuid, request, until }: Retrieval,
  start: Start,
  room: number,
): Promise<[Position, IndexEntry[]]> {
  if (!start.wantsKeysFirst || isVaultOnly(request)) return [firstPosition(until, false), []]
  const conditions = [{ sql: 'deleted = 0 AND content_type IN (?)', values: [FRONT_LOADED_TYPES] }]
  const limit = MAX_FRONT_LOADED.count + 1
  const found = await readIndex(reader, { scopeUuid: userUuid, after: BEGINNING, until, limit, conditions })
  const keys = asManyAsFit(found.reverse(), MAX_FRONT_LOADED.count, Math.min(MAX_FRONT_LOADED.bytes, room))
  return [firstPosition(until, keys.length === found.length), keys]
}

function conditionsFor(
  { firstSync, replay, ownWrites }: Position,
  contentType: SyncRequest['content_type'],
  isOwnScope: boolean,
): Condition[] {
  const conditions: Condition[] = ownWrites.map((span) => ({ sql: 'updated_at <= ? OR updated_at > ?', values: span }))
  if (contentType) conditions.push({ sql: 'content_type = ?', values: [contentType] })
  if (replay !== undefined) conditions.push(replayCondition(replay))
  if (firstSync !== undefined) {
    const sent = firstSync.hasKeys && isOwnScope ? 'AND content_type NOT IN (?)' : ''
    const values = sent ? [firstSync.began, FRONT_LOADED_TYPES] : [firstSync.began]
    conditions.push({ sql: `updated_at > ? OR (deleted = 0 ${sent})`, values })
  }
  return conditions
}

async function scopesOf(reader: Reader, { userUuid, request }: Retrieval): Promise<string[]> {
  const vaults = await joinedVaults(reader, userUuid)
  const asked = new Set(request.shared_vault_uuids)
  return isVaultOnly(request) ? vaults.filter((uuid) => asked.has(uuid)) : [userUuid, ...vaults]
}

/** An item that changed since its entry was read now lies after `until`, and comes with the next sync. */
async function loadUnchanged(reader: Reader, entries: readonly IndexEntry[]): Promise<ItemRow[]> {
  const rows = new Map<string, ItemRow>()
  for (const step of slicesOf(entries, STEP, ({ size }) => size)) {
    const uuids = step.map(({ uuid }) => uuid)
    for (const row of await findItems(reader, uuids)) rows.set(row.uuid, row)
  }
  return entries.flatMap(({ uuid, updated_at }) => {
    const row = rows.get(uuid)
    return row?.updated_at === updated_at ? [row] : []
  })
}

/** Needs no transaction: everything up to an account's clock has been committed. */
export async function retrieve({ database, settings }: SyncingContext, retrieval: Retrieval): Promise<Page> {
  const { userUuid, request, until, except, takenBytes } = retrieval
  const room = syncAnswerBytes(settings) - takenBytes
  const [from, keys] =
    'isNew' in retrieval.from ? await begin(database, retrieval, retrieval.from, room) : [retrieval.from, []]
  const { after } = from
  if (after.updated_at >= until && after.uuid === AFTER_EVERY_UUID) return { items: [], from }

  const wanted = request.limit && request.limit >= 1 ? Math.floor(request.limit) : DEFAULT_PAGE_ITEMS
  const maxItems = Math.min(wanted, MAX_PAGE_ITEMS)
  const ranges = (await scopesOf(database, retrieval)).map((scopeUuid) => {
    const conditions = conditionsFor(from, request.content_type, scopeUuid === userUuid)
    return { scopeUuid, after, until, limit: maxItems + 1, conditions }
  })
  const entries = await readScopes(database, ranges)

  const full = cutPage(entries, maxItems, settings.CONTENT_SIZE_TRANSFER_LIMIT)
  const fitting = asManyAsFit(full, maxItems, room - sizeOf(keys))
  // An imported item can be larger than any answer should be, and must still get through.
  const page = fitting.length === 0 && takenBytes === 0 ? full.slice(0, 1) : fitting
  const sent = [...keys.filter((key) => !page.some(({ uuid }) => uuid === key.uuid)), ...page]
  const loaded = sent.filter(({ uuid }) => !except.has(uuid))
  await retrieval.budget.claim(sizeOf(loaded))
  const items = await loadUnchanged(database, loaded)
  const last = page.at(-1) ?? after
  const next = entries[page.length]
  if (next === undefined) return { items, from }
  return { items, from, rest: { after: last, completeUntil: Math.min(last.updated_at, next.updated_at - 1) } }
}
