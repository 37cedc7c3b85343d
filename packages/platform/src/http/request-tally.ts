export const DURATION_BOUNDS_SECONDS = [0.005, 0.025, 0.1, 0.5, 2.5, 10]

export interface RouteCounts {
  method: string
  /** The pattern, because a real path can hold a name or a uuid. */
  route: string
  byStatus: Record<number, number>
  /** For each bound, the requests that took no longer. */
  withinBound: number[]
  seconds: number
}

/** Plain numbers, so that counting costs next to nothing and needs no library in memory. */
export function newRouteCounts(method: string, route: string): RouteCounts {
  return { method, route, byStatus: {}, withinBound: DURATION_BOUNDS_SECONDS.map(() => 0), seconds: 0 }
}

export function countRequest(counts: RouteCounts, status: number, seconds: number): void {
  counts.byStatus[status] = (counts.byStatus[status] ?? 0) + 1
  counts.seconds += seconds
  DURATION_BOUNDS_SECONDS.forEach((bound, index) => {
    if (seconds <= bound) counts.withinBound[index] = (counts.withinBound[index] ?? 0) + 1
  })
}
