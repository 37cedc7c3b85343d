import { ContentType } from '@notewarden/protocol'
import { BEGINNING, type Condition } from '../items/item-index'
import type { ItemRow } from '../items/item-store'
import type { Position, Start } from './tokens'
import type { LostSpans } from '../restores/lost-spans'

// A device that has seen what a restore lost may hold a newer text of any item, and a retrieved item would overwrite
// it. So it is shown every item once as a conflict: the app ignores those that are equal, and keeps both of the rest.

/** Keys are never merged, and one under an earlier password would only make the app ask for that. */
const KEY_TYPES: string[] = [ContentType.ItemsKey, ContentType.VaultItemsKey]

export async function withReplay(
  spans: LostSpans,
  userUuid: string,
  from: Position | Start,
): Promise<Position | Start> {
  if ('isNew' in from) return from
  const restoredAt = await spans.restoreThatLost(userUuid, from.recordsAfter)
  if (restoredAt === undefined) return from
  return {
    after: BEGINNING,
    recordsAfter: from.recordsAfter,
    recordsDueAfter: from.recordsDueAfter,
    ownWrites: [],
    replay: { restoredAt, keysAfter: from.after.updated_at },
  }
}

export function replayCondition({ keysAfter }: NonNullable<Position['replay']>): Condition {
  return { sql: 'updated_at > ? OR (deleted = 0 AND content_type NOT IN (?))', values: [keysAfter, KEY_TYPES] }
}

export function isContested({ replay }: Position, row: ItemRow): boolean {
  if (replay === undefined || row.deleted === 1 || KEY_TYPES.includes(row.content_type)) return false
  return Math.min(row.created_at, row.updated_at) <= replay.restoredAt
}
