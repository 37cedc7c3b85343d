import { DAY, HOUR, MINUTE } from '@notewarden/platform'
import { surplusRevisions } from './thinning'

const now = 1000 * DAY
const tiers = [{ fromAgeHours: 48, everyHours: 24 }]
const hourly = (pinned) => Array.from({ length: 96 }, (_, hours) => ({ created_at: now - hours * HOUR - 1, pinned }))

it('keeps all recent revisions and the newest of each older period', () => {
  const revisions = hourly(0)
  const surplus = surplusRevisions(revisions, tiers, now)
  const kept = revisions.filter((revision) => !surplus.includes(revision))
  expect(kept).toEqual([...revisions.slice(0, 49), revisions[72]])
  expect(surplusRevisions(kept, tiers, now)).toEqual([])
})

it('leaves pinned revisions alone', () => {
  expect(surplusRevisions(hourly(1), tiers, now)).toEqual([])
})

it('keeps the last version of a sitting rather than the first of the next', () => {
  const at = (minutes) => ({ created_at: now - 10 * DAY + minutes * MINUTE, pinned: 0 })
  // An evening's work, and then a sitting that goes on past midnight.
  const [first, finished, nextBegins, nextEnds] = [at(-200), at(-196), at(-3), at(2)]
  const revisions = [...hourly(0).slice(0, 20), nextEnds, nextBegins, finished, first]
  const surplus = surplusRevisions(revisions, tiers, now, 10 * MINUTE)
  expect(surplus).toEqual([nextBegins, first])
  const kept = revisions.filter((revision) => !surplus.includes(revision))
  expect(surplusRevisions(kept, tiers, now, 10 * MINUTE)).toEqual([])
})
