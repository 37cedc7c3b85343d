import type { ServiceName } from '@notewarden/domain-events'
import type { Route } from './http/route'

export interface Job {
  name: string
  /** Microseconds from the end of one run to the start of the next. */
  every: number
  run(): Promise<void>
}

export interface Service {
  name: ServiceName
  routes: Route[]
  handlers: Partial<Record<string, (payload: never) => Promise<void>>>
  jobs: Job[]
}
