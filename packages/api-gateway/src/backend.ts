import type { ServiceName } from '@notewarden/domain-events'
import type { Credentials, Figure, Identity, ProcessReading, RouteCounts, VisitHandler } from '@notewarden/platform'
import type { DescribedPaths } from '@notewarden/platform/describe-routes'

export interface Readings {
  /** A process that does not answer has no reading. */
  processes: { part: string; copy: number; reading?: ProcessReading }[]
  figures: Figure[]
}

export interface Destination {
  service: ServiceName
  /** Whether the account has so few requests under way that one more, counted against it by mistake, does no harm. */
  isQuiet: (userUuid: string) => boolean
}

/** What stands behind the gateway: functions in this process, or other processes. */
export interface Backend {
  /** Where the services check the session themselves, the answer serves only the gateway's limits. */
  identify: (credentials: Credentials, requestId: string, destination?: Destination) => Promise<Identity>
  services: Record<ServiceName, VisitHandler>
  describeServices: () => Promise<DescribedPaths[]>
  readMetrics: (gatewayCounts: RouteCounts[]) => Promise<Readings>
  /** Rejects when something that requests depend on does not answer. */
  checkHealth: () => Promise<void>
  /** The same part by part, where there are other processes. */
  partChecks?: Record<string, () => Promise<void>>
}
