import type { Reader } from '@notewarden/platform'
import { ContentType } from '@notewarden/protocol'
import { readableScopes } from '../members/member-store'
import { BEGINNING, cutPage, readScopes, type IndexEntry, type Place } from './item-index'
import { findItems } from './item-store'
import { toItem } from './wire'

const KEY_TYPES = [ContentType.ItemsKey, ContentType.VaultItemsKey, 'SN|KeySystemRootKey', 'SN|VaultListing']
const MAX_KEYS = { items: 2000, bytes: 5_000_000 }
const STEP = { items: 200, bytes: 1_000_000 }

export interface ExportedPart {
  itemsJson: string
  next: string | null
}

type Selection = { scopes: readonly string[]; keys: boolean; after: Place; limit: number }

/** No upper bound in time: an item that is edited meanwhile moves to the end, and is met there. */
async function readLive(reader: Reader, { scopes, keys, after, limit }: Selection): Promise<IndexEntry[]> {
  const conditions = [{ sql: `deleted = 0 AND content_type ${keys ? '' : 'NOT'} IN (?)`, values: [KEY_TYPES] }]
  const until = Number.MAX_SAFE_INTEGER
  return readScopes(
    reader,
    scopes.map((scopeUuid) => ({ scopeUuid, after, until, limit, conditions })),
  )
}

async function loadAsJson(reader: Reader, entries: readonly IndexEntry[]): Promise<Map<string, string>> {
  const uuids = entries.map(({ uuid }) => uuid)
  const live = (await findItems(reader, uuids)).filter((row) => row.deleted === 0)
  return new Map(live.map((row) => [row.uuid, JSON.stringify({ ...toItem(row), updated_with_session: undefined })]))
}

/** Every key, and as many of the items after a place as fit, but at least one. */
export async function exportPart(
  reader: Reader,
  userUuid: string,
  place: string | null,
  maxBytes: number,
): Promise<ExportedPart | 'too-large'> {
  const scopes = await readableScopes(reader, userUuid)
  const keys = await readLive(reader, { scopes, keys: true, after: BEGINNING, limit: MAX_KEYS.items + 1 })
  if (keys.length > MAX_KEYS.items || keys.reduce((sum, { size }) => sum + size, 0) > MAX_KEYS.bytes) return 'too-large'

  const items = await loadAsJson(reader, keys)
  const keyCount = items.size
  const finish = (next: Place | null): ExportedPart => ({
    itemsJson: `[${[...items.values()].join(',')}]`,
    next: next && JSON.stringify(next),
  })
  let bytes = Buffer.byteLength(finish(null).itemsJson)
  let after = place === null ? BEGINNING : (JSON.parse(place) as Place)
  for (;;) {
    const entries = await readLive(reader, { scopes, keys: false, after, limit: STEP.items })
    if (entries.length === 0) return finish(null)
    const step = cutPage(entries, STEP.items, STEP.bytes)
    const loaded = await loadAsJson(reader, step)
    for (const { uuid, updated_at } of step) {
      const json = loaded.get(uuid)
      if (json !== undefined) {
        bytes += Buffer.byteLength(json) + 1
        if (bytes > maxBytes && items.size > keyCount) return finish(after)
        items.set(uuid, json)
      }
      after = { updated_at, uuid }
    }
  }
}
