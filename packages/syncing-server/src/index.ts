import type { EventHandlers } from '@notewarden/domain-events'
import { DAY, HOUR, type Context, type Service } from '@notewarden/platform'
import { removeAccountData } from './account-removal/remove-account-data'
import { listedRoutes } from './blogs/listed-routes'
import { blogPageRoutes } from './blogs/page-routes'
import { blogRoutes } from './blogs/routes'
import type { SyncingPeers } from './context'
import { itemRoutes } from './items/routes'
import { inviteRoutes } from './invites/routes'
import { messageRoutes } from './messages/routes'
import { createSyncingReader } from './reader'
import { LostSpans } from './restores/lost-spans'
import { deleteRevisions, ofItems } from './revisions/revision-store'
import { revisionRoutes } from './revisions/routes'
import { thinRevisions } from './revisions/thinning'
import { removeExpiredLinks } from './share-links/link-store'
import { shareLinkRoutes } from './share-links/routes'
import { syncRoutes } from './sync/routes'

import { announceFileChange } from './vaults/file-changes'
import { fetchHistoryLeftBehind } from './vaults/item-moves'
import { handOverRoutes } from './hand-over/routes'
import { keepingRoutes } from './keeping/routes'
import { vaultRoutes } from './vaults/routes'

export type { SyncingPeers } from './context'
export { createSyncingReader, type SyncingReader } from './reader'
export { markRestored } from './restores/lost-spans'
export { syncingSchema } from './schema'

export function createSyncingServer(shared: Context, peers: SyncingPeers): Service {
  const context = { ...shared, ...peers, lostSpans: new LostSpans(shared.database), holdings: createSyncingReader() }
  const handlers: EventHandlers<'syncing-server'> = {
    'account-deleted': ({ userUuid }) => removeAccountData(context, userUuid),
    'history-discarded': ({ itemUuids, until }) => deleteRevisions(context.database, ofItems(itemUuids, until)),
    'history-left-behind': (departure) => fetchHistoryLeftBehind(context, departure),
    'vault-files-changed': (change) => announceFileChange(context, change),
  }
  return {
    name: 'syncing-server',
    routes: [
      syncRoutes,
      itemRoutes,
      revisionRoutes,
      inviteRoutes,
      vaultRoutes,
      handOverRoutes,
      keepingRoutes,
      messageRoutes,
      shareLinkRoutes,
      blogRoutes,
      listedRoutes,
      blogPageRoutes,
    ].flatMap((routes) => routes(context)),
    handlers,
    jobs: [
      { name: 'thin-revisions', every: DAY, run: () => thinRevisions(context) },
      { name: 'sweep-share-links', every: HOUR, run: () => removeExpiredLinks(context.database) },
    ],
  }
}
