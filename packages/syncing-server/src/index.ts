import type { EventHandlers } from '@notewarden/domain-events'
import { DAY, type Context, type Service } from '@notewarden/platform'
import { removeAccountData } from './account-removal/remove-account-data'
import type { SyncingPeers } from './context'
import { itemRoutes } from './items/routes'
import { revisionRoutes } from './revisions/routes'
import { thinRevisions } from './revisions/thinning'
import { syncRoutes } from './sync/routes'

export type { SyncingPeers } from './context'
export { syncingSchema } from './schema'

export function createSyncingServer(shared: Context, peers: SyncingPeers): Service {
  const context = { ...shared, ...peers }
  const handlers: EventHandlers<'syncing-server'> = {
    'account-deleted': ({ userUuid }) => removeAccountData(context, userUuid),
  }
  return {
    name: 'syncing-server',
    routes: [...syncRoutes(context), ...itemRoutes(context), ...revisionRoutes(context)],
    handlers,
    jobs: [{ name: 'thin-revisions', every: DAY, run: () => thinRevisions(context) }],
  }
}
