import type { ServiceName } from '@notewarden/domain-events'

const SYNCING_PATHS = /^\/(v[12]\/items|items|v1\/shared-vaults|v1\/messages|v1\/share-links|v1\/shared)(\/|$)/
const BLOG_PATHS = /^\/(v1\/blogs|blogs|posts|authors|v1\/users\/[^/]+\/integrations\/listed)(\/|$)/

const FILES_PATHS = /^\/v1\/(files|shared-vault\/files|shared-vaults\/[^/]+\/valet-tokens)(\/|$)/
const EXTENSION_PATHS = /^(\/v1|\/admin\/api)?\/extensions(\/|$)/

export function serviceFor(path: string): ServiceName {
  // A snapshot needs the file store.
  if (FILES_PATHS.test(path) || path === '/admin/api/backups') return 'files'
  if (SYNCING_PATHS.test(path) || BLOG_PATHS.test(path)) return 'syncing-server'
  return EXTENSION_PATHS.test(path) ? 'files' : 'auth'
}
