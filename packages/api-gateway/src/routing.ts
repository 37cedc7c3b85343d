import type { ServiceName } from '@notewarden/domain-events'

const SYNCING_PATHS = /^\/(v[12]\/items|items)(\/|$)/

export function serviceFor(path: string): ServiceName {
  return SYNCING_PATHS.test(path) ? 'syncing-server' : 'auth'
}
