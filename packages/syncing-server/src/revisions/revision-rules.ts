import { SECOND, wireBytes, type Settings } from '@notewarden/platform'
import { ContentType } from '@notewarden/protocol'
import type { ItemHead, ItemRow } from '../items/item-store'

const TYPES_WITH_HISTORY: readonly string[] = [ContentType.Note, ContentType.File]

type Rules = Pick<Settings, 'REVISIONS_FREQUENCY' | 'REVISIONS_AFTER_DELETION_DAYS'>

function hasHistory(item: ItemHead): boolean {
  return item.deleted === 0 && TYPES_WITH_HISTORY.includes(item.content_type)
}

/** By the wall clock, in either direction: the account's clock all but stands still after the wall clock steps back. */
function sinceLastRevision({ last_revision_at }: ItemHead, now: number): number {
  return last_revision_at === null ? Infinity : Math.abs(now - last_revision_at)
}

/** Counts from the last revision, not the last save, so that steady typing leaves a history too. */
export function isRevisionDue(item: ItemHead, { REVISIONS_FREQUENCY }: Rules, now: number): boolean {
  return hasHistory(item) && sinceLastRevision(item, now) >= REVISIONS_FREQUENCY * SECOND
}

function mayHaveStoodAnInterval(item: ItemHead, rules: Rules, now: number): boolean {
  // After the wall clock steps back, a version's time does not tell its age.
  if (item.updated_at > now) return isRevisionDue(item, rules, now)
  const interval = rules.REVISIONS_FREQUENCY * SECOND
  // A version without a revision was saved within one interval of the last, even if it has got a later time since.
  return now - item.updated_at >= interval || sinceLastRevision(item, now) >= 2 * interval
}

function isLessThanHalf(after: ItemRow, before: ItemHead): boolean {
  // A size includes the keys and the envelope, which would hide the loss of a short text.
  // So what was lost is compared with the content that is left.
  const lost = before.size - after.size
  return lost > 0 && lost > wireBytes(after.content ?? '')
}

/** Whether the version that a save replaces must be in the history afterwards. */
export function isWorthKeeping(before: ItemHead, after: ItemRow, rules: Rules, now: number): boolean {
  if (!hasHistory(before)) return false
  if (after.deleted === 1) return rules.REVISIONS_AFTER_DELETION_DAYS > 0
  return mayHaveStoodAnInterval(before, rules, now) || isLessThanHalf(after, before)
}
