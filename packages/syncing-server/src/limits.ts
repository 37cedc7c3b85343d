import type { Amount, Database, Settings, ShapeLimits } from '@notewarden/platform'
import { MAX_ITEMS_PER_SYNC } from '@notewarden/protocol'

const MIB = 1024 * 1024

export const DEFAULT_PAGE_ITEMS = 150
export const MAX_PAGE_ITEMS = 300

/** For `items_key_id`, `auth_hash` and `key_system_identifier`. */
export const MAX_SHORT_FIELD_LENGTH = 1000

export const SYNC_SHAPE: ShapeLimits = { entries: MAX_ITEMS_PER_SYNC, values: 32 * MAX_ITEMS_PER_SYNC }
export const INTEGRITY_SHAPE: ShapeLimits = { entries: 300_000, values: 1_000_000 }

/** What one statement loads, or one transaction changes. More goes in several. */
export const STEP: Amount = { count: 1000, bytes: 4 * MIB }

/** What may share a transaction. A group that takes longer than the patience no longer holds up the next. */
export const SHARED_COMMIT = { saves: 64, each: { count: 8, bytes: 128 * 1024 }, patienceMilliseconds: 50 }

/** Other large requests wait for this one. The uploads after that go unanswered, so the app repeats them. */
export const MAX_STEPS_PER_SYNC = 60

/** What the uploads of a sync and the stored items that they need may add up to. Further uploads go unanswered. */
export const MAX_LOADED_BYTES = 32 * MIB

/** Keys, preferences and themes that go in front of a first sync. With more, all come on their own pages as well. */
export const MAX_FRONT_LOADED = { count: 5000, bytes: 10 * MIB }

export function maxSyncBytes(settings: Settings): number {
  return settings.HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES * MIB
}

/** A page gets what the answers to the uploads leave of this. Without uploads, a full page and the keys always fit. */
export function syncAnswerBytes(settings: Settings): number {
  return settings.CONTENT_SIZE_TRANSFER_LIMIT + 40 * MIB
}

export function maxItemBytes(database: Database): number {
  return Math.min(15 * MIB, database.maxRowBytes)
}
