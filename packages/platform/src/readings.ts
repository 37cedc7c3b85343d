import type { RouteCounts } from './http/request-tally'

/** A figure of the whole installation. */
export interface Figure {
  name: string
  help: string
  samples: { labels?: Record<string, string>; value: number }[]
}

/** What one process tells the metrics of itself. */
export interface ProcessReading {
  routes: RouteCounts[]
  residentBytes: number
  cpuSeconds: number
  startSeconds: number
}

export function readProcess(routes: RouteCounts[]): ProcessReading {
  const { user, system } = process.cpuUsage()
  return {
    routes: routes.filter(({ byStatus }) => Object.keys(byStatus).length > 0),
    residentBytes: process.memoryUsage.rss(),
    cpuSeconds: (user + system) / 1e6,
    startSeconds: performance.timeOrigin / 1000,
  }
}
