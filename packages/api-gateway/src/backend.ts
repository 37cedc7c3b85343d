import type { ServiceName } from '@notewarden/domain-events'
import type { Credentials, Identity, VisitHandler } from '@notewarden/platform'
import type { DescribedPaths } from '@notewarden/platform/describe-routes'

/** What stands behind the gateway: functions in this process, or other processes. */
export interface Backend {
  identify: (credentials: Credentials, requestId: string) => Promise<Identity>
  services: Record<ServiceName, VisitHandler>
  describeServices: () => Promise<DescribedPaths[]>
  /** Rejects when something that requests depend on does not answer. */
  checkHealth: () => Promise<void>
}
