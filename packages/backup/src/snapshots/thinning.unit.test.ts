import { surplusSnapshots } from './thinning'

const RETENTION = { SNAPSHOTS_DAILY: 2, SNAPSHOTS_WEEKLY: 3, SNAPSHOTS_MONTHLY: 3 }

it('keeps days, then weeks, then months, when it runs every day', () => {
  let snapshots = []
  for (let day = 1; day <= 200; day++) {
    snapshots.unshift({ createdAt: new Date(Date.UTC(2026, 0, day)).toISOString() })
    const surplus = surplusSnapshots(snapshots, RETENTION, Date.UTC(2026, 0, day))
    snapshots = snapshots.filter((snapshot) => !surplus.includes(snapshot))
  }
  expect(snapshots.map(({ createdAt }) => createdAt.slice(5, 10))).toEqual([
    '07-19',
    '07-18',
    '07-15',
    '07-08',
    '06-30',
    '05-31',
  ])
})

it("keeps the night's snapshot for a day when another is taken by hand", () => {
  const [byHand, nightly] = [{ createdAt: '2026-03-04T10:00:00.000Z' }, { createdAt: '2026-03-04T03:00:00.000Z' }]
  expect(surplusSnapshots([byHand, nightly], RETENTION, Date.parse(byHand.createdAt))).toEqual([])
  expect(surplusSnapshots([byHand, nightly], RETENTION, Date.parse('2026-03-05T10:00:00Z'))).toEqual([nightly])
})
