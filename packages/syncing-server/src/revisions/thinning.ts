import { DAY, HOUR, SECOND, nowMicros, type Context, type RetentionTier } from '@notewarden/platform'
import { STEP } from '../limits'
import { among, deleteRevisions, historyOf, ofItems, type RevisionRow } from './revision-store'

const ALWAYS_KEPT = 20
/** A longer history is judged in stretches. Each keeps its newest too, until later runs find them further back. */
const JUDGED_TOGETHER = 20_000

type Dated = Pick<RevisionRow, 'created_at' | 'pinned'>

/**
 * Of each period one revision stays: the newest that ended a sitting, or else the newest. A sitting ended where the next
 * revision came at least `sittingGap` later. Periods are fixed in time, so running this again removes no more.
 */
export function surplusRevisions<Revision extends Dated>(
  newestFirst: readonly Revision[],
  tiers: readonly RetentionTier[],
  now: number,
  sittingGap = 0,
): Revision[] {
  const chosen = new Map<string, { revision: Revision; endsSitting: boolean }>()
  const candidates: Revision[] = []
  for (const [index, revision] of newestFirst.entries()) {
    const { created_at, pinned } = revision
    const tier = tiers.findLast(({ fromAgeHours }) => now - created_at >= fromAgeHours * HOUR)
    if (tier === undefined) continue
    const period = `${tier.fromAgeHours} ${Math.floor(created_at / (tier.everyHours * HOUR))}`
    const endsSitting = (newestFirst[index - 1]?.created_at ?? Infinity) - created_at >= sittingGap
    const newer = chosen.get(period)
    if (newer === undefined || (endsSitting && !newer.endsSitting)) chosen.set(period, { revision, endsSitting })
    if (index >= ALWAYS_KEPT && pinned === 0) candidates.push(revision)
  }
  const kept = new Set([...chosen.values()].map(({ revision }) => revision))
  return candidates.filter((revision) => !kept.has(revision))
}

async function thinStretch({ database, settings }: Context, revisions: readonly RevisionRow[]): Promise<void> {
  if (settings.REVISIONS_THIN_IMPORTED) for (const revision of revisions) revision.pinned = 0
  // Within a sitting, revisions follow each other in less than two intervals.
  const sittingGap = 2 * settings.REVISIONS_FREQUENCY * SECOND
  const surplus = surplusRevisions(revisions, settings.REVISIONS_RETENTION, nowMicros(), sittingGap)
  while (surplus.length > 0) await deleteRevisions(database, among(surplus.splice(0, STEP.count)))
}

async function thinItem(context: Context, itemUuid: string): Promise<void> {
  const stretch: RevisionRow[] = []
  for await (const step of historyOf(context.database, itemUuid)) {
    if (stretch.push(...step) >= JUDGED_TOGETHER) await thinStretch(context, stretch.splice(0))
  }
  await thinStretch(context, stretch)
}

async function forgetLongDeleted({ database, settings }: Context, itemUuids: readonly string[]): Promise<void> {
  const unpinned = settings.REVISIONS_THIN_IMPORTED
    ? ''
    : 'AND EXISTS (SELECT 1 FROM revisions WHERE item_uuid = items.uuid AND pinned = 0)'
  const deleted = await database.all<{ uuid: string; updated_at: number }>(
    `SELECT uuid, updated_at FROM items WHERE uuid IN (?) AND deleted = 1 AND updated_at <= ? ${unpinned}`,
    [itemUuids, nowMicros() - settings.REVISIONS_AFTER_DELETION_DAYS * DAY],
  )
  // Up to the deletion, so that a note which is brought back meanwhile keeps its new history.
  for (const { uuid, updated_at } of deleted) await deleteRevisions(database, ofItems([uuid], updated_at))
}

export async function thinRevisions(context: Context): Promise<void> {
  for (let after: string | undefined = ''; after !== undefined;) {
    const rows: { item_uuid: string }[] = await context.database.all(
      'SELECT item_uuid FROM revisions WHERE item_uuid > ? ORDER BY item_uuid LIMIT ?',
      [after, STEP.count],
    )
    const counts = new Map<string, number>()
    for (const { item_uuid } of rows) counts.set(item_uuid, (counts.get(item_uuid) ?? 0) + 1)
    after = rows[STEP.count - 1]?.item_uuid
    await forgetLongDeleted(context, [...counts.keys()])
    // The last item may have more than this step has seen.
    for (const [uuid, count] of counts) if (count > ALWAYS_KEPT || uuid === after) await thinItem(context, uuid)
  }
}
