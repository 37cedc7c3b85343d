import { surplusSnapshots } from './thinning'

it('keeps days, then weeks, then months, when it runs every day', () => {
  let snapshots = []
  for (let day = 1; day <= 200; day++) {
    snapshots.unshift({ createdAt: new Date(Date.UTC(2026, 0, day)).toISOString() })
    const surplus = surplusSnapshots(snapshots, { SNAPSHOTS_DAILY: 2, SNAPSHOTS_WEEKLY: 3, SNAPSHOTS_MONTHLY: 3 })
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
