import type { Database, Settings } from '@notewarden/platform'

const MIB = 1024 * 1024

export const DEFAULT_PAGE_ITEMS = 150
export const MAX_PAGE_ITEMS = 300

/** For `items_key_id`, `auth_hash` and `key_system_identifier`. */
export const MAX_SHORT_FIELD_LENGTH = 1000

/** Stored ciphertext that one call may load beside its page. Uploads past it go unanswered, so the app repeats them. */
export const MAX_LOADED_BYTES = 32 * MIB

/** Keys, preferences and themes that go in front of a first sync. With more, all come on their own pages as well. */
export const MAX_FRONT_LOADED = { items: 5000, bytes: 10 * MIB }

export function maxSyncBytes(settings: Settings): number {
  return settings.HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES * MIB
}

export function maxItemBytes(database: Database): number {
  return Math.min(15 * MIB, database.maxRowBytes)
}
