import type { ServiceName } from '@notewarden/domain-events'

const SYNCING_PATHS = /^\/(v[12]\/items|items|v1\/shared-vaults|v1\/messages|v1\/share-links|v1\/shared)(\/|$)/

const FILES_PATHS = /^\/v1\/(files|shared-vault\/files|shared-vaults\/[^/]+\/valet-tokens)(\/|$)/

export function serviceFor(path: string): ServiceName {
  // A snapshot needs the file store.
  if (FILES_PATHS.test(path) || path === '/admin/api/backups') return 'files'
  return SYNCING_PATHS.test(path) ? 'syncing-server' : 'auth'
}
