import { setImmediate as nextTurn } from 'node:timers/promises'
import { DAY, HOUR, SECOND, nowMicros, type Context, type RetentionTier } from '@notewarden/platform'
import { deleteHistory, deleteRevisions, type RevisionRow } from './revision-store'

const ALWAYS_KEPT = 20
const ITEMS_PER_STEP = 200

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

async function thinItem({ database, settings }: Context, itemUuid: string): Promise<void> {
  const revisions = await database.all<RevisionRow>(
    'SELECT uuid, body_uuid, created_at, pinned FROM revisions WHERE item_uuid = ? ORDER BY created_at DESC',
    [itemUuid],
  )
  if (settings.REVISIONS_THIN_IMPORTED) for (const revision of revisions) revision.pinned = 0
  // Within a sitting, revisions follow each other in less than two intervals.
  const sittingGap = 2 * settings.REVISIONS_FREQUENCY * SECOND
  const surplus = surplusRevisions(revisions, settings.REVISIONS_RETENTION, nowMicros(), sittingGap)
  if (surplus.length > 0) await database.transaction((transaction) => deleteRevisions(transaction, surplus))
}

async function forgetLongDeleted({ database, settings }: Context, itemUuids: readonly string[]): Promise<void> {
  const unpinned = settings.REVISIONS_THIN_IMPORTED
    ? ''
    : 'AND EXISTS (SELECT 1 FROM revisions WHERE item_uuid = items.uuid AND pinned = 0)'
  const statement = `SELECT uuid FROM items WHERE uuid IN (?) AND deleted = 1 AND updated_at <= ? ${unpinned}`
  const values = [itemUuids, nowMicros() - settings.REVISIONS_AFTER_DELETION_DAYS * DAY]
  if ((await database.get(statement, values)) === undefined) return
  await database.transaction(async (transaction) => {
    const deleted = await transaction.all<{ uuid: string }>(`${statement} ${transaction.forUpdate}`, values)
    await deleteHistory(
      transaction,
      deleted.map(({ uuid }) => uuid),
    )
  })
}

export async function thinRevisions(context: Context): Promise<void> {
  for (let after: string | undefined = ''; after !== undefined;) {
    const histories: { item_uuid: string; revisions: number }[] = await context.database.all(
      'SELECT item_uuid, COUNT(*) AS revisions FROM revisions WHERE item_uuid > ? GROUP BY item_uuid ORDER BY item_uuid LIMIT ?',
      [after, ITEMS_PER_STEP],
    )
    await forgetLongDeleted(
      context,
      histories.map((history) => history.item_uuid),
    )
    for (const { item_uuid } of histories.filter(({ revisions }) => revisions > ALWAYS_KEPT)) {
      await thinItem(context, item_uuid)
      await nextTurn()
    }
    after = histories[ITEMS_PER_STEP - 1]?.item_uuid
    await nextTurn()
  }
}
