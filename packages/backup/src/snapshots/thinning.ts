import type { Settings } from '@notewarden/platform/settings'

const DAY_MILLISECONDS = 86_400_000

type Retention = Pick<Settings, 'SNAPSHOTS_DAILY' | 'SNAPSHOTS_WEEKLY' | 'SNAPSHOTS_MONTHLY'>

/**
 * The newest of each of the last days, weeks and months that have a snapshot stays. So does every one of the last 24
 * hours: a snapshot taken after a mishap must not push out the one from just before it.
 */
export function surplusSnapshots<Snapshot extends { createdAt: string }>(
  newestFirst: readonly Snapshot[],
  retention: Retention,
  now: number,
): Snapshot[] {
  const rules: [number, (createdAt: string) => unknown][] = [
    [retention.SNAPSHOTS_DAILY, (createdAt) => createdAt.slice(0, 10)],
    [retention.SNAPSHOTS_WEEKLY, (createdAt) => Math.floor(Date.parse(createdAt) / (7 * DAY_MILLISECONDS))],
    [retention.SNAPSHOTS_MONTHLY, (createdAt) => createdAt.slice(0, 7)],
  ]
  const kept = rules.flatMap(([count, periodOf]) => {
    const periods = newestFirst.map(({ createdAt }) => periodOf(createdAt))
    return newestFirst.filter((_snapshot, index) => periods[index] !== periods[index - 1]).slice(0, count)
  })
  const isRecent = ({ createdAt }: Snapshot): boolean => Math.abs(now - Date.parse(createdAt)) < DAY_MILLISECONDS
  return newestFirst.filter((snapshot) => !kept.includes(snapshot) && !isRecent(snapshot))
}
