import type { EventHandlers } from '@notewarden/domain-events'
import { MINUTE, type Context, type Service } from '@notewarden/platform'
import type { FilesPeers } from './context'
import { downloadRoutes } from './downloads/routes'
import { removeSpace, sweepAbandonedUploads } from './removal/removal'
import { removalRoutes } from './removal/routes'
import { openBlobStore } from './stores/open-store'
import { uploadRoutes } from './uploads/routes'
import { valetRoutes } from './valet/routes'
import { Valet } from './valet/valet'

export type { FilesPeers } from './context'
export { createFilesReader, type FilesReader } from './reader'
export { filesSchema } from './schema'

export async function createFiles(shared: Context, peers: FilesPeers): Promise<Service> {
  const context = { ...shared, ...peers, store: await openBlobStore(shared.settings) }
  const valet = new Valet(context)
  const handlers: EventHandlers<'files'> = {
    'account-deleted': ({ userUuid }) => removeSpace(context, userUuid),
    'file-discarded': ({ fileUuid }) => context.store.removeFolder(fileUuid),
  }
  return {
    name: 'files',
    routes: [
      ...valetRoutes(context, valet),
      ...[uploadRoutes, downloadRoutes, removalRoutes].flatMap((routes) => routes(context, valet, '/v1/files')),
    ],
    handlers,
    jobs: [{ name: 'sweep-abandoned-uploads', every: 10 * MINUTE, run: () => sweepAbandonedUploads(context) }],
  }
}
