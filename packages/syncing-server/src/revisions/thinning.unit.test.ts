import { DAY, HOUR } from '@notewarden/platform'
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
