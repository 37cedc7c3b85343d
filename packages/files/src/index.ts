import type { EventHandlers } from '@notewarden/domain-events'
import { DAY, MINUTE, postponeDuringBackup, type Context, type Service } from '@notewarden/platform'
import type { FilesPeers } from './context'
import { downloadRoutes } from './downloads/routes'
import { extensionAdminRoutes } from './extensions/admin-routes'
import { sweepUnusedPackages } from './extensions/package-store'
import { extensionRoutes } from './extensions/routes'
import { removeSpace, sweepAbandonedUploads } from './removal/removal'
import { removalRoutes } from './deletion/routes'
import { openBlobStore, warnOfUnusableBucket } from './stores/open-store'
import { Transfers } from './transfers/transfers'
import { uploadRoutes } from './uploads/routes'
import { valetRoutes } from './valet/routes'
import { Valet } from './valet/valet'
import { vaultFileRoutes } from './vaults/routes'

export type { FilesPeers } from './context'
export { createFilesReader, type FilesReader } from './reader'
export { filesSchema } from './schema'
export { uploadEntity } from './catalogue/upload-store'
export { fileEntity, partEntity, partKey, recordChecksum, type FileRow, type PartRow } from './catalogue/file-store'
export { isMissingBlob, type BlobStore } from './stores/blob-store'
export { explainS3Error, type S3Action } from './stores/s3-faults'
export { signProbeToken } from './valet/valet'
export { examineBucket, openBlobStore } from './stores/open-store'
export { uploadsFolder } from '@notewarden/platform'

export async function createFiles(shared: Context, peers: FilesPeers): Promise<Service> {
  const context = { ...shared, ...peers, store: await openBlobStore(shared.settings), transfers: new Transfers() }
  void warnOfUnusableBucket(context)
  const valet = new Valet(context)
  const handlers: EventHandlers<'files'> = {
    'account-deleted': ({ userUuid }) => removeSpace(context, userUuid),
    'vault-deleted': ({ vaultUuid }) => removeSpace(context, vaultUuid),
    'file-discarded': ({ fileUuid }) =>
      postponeDuringBackup(context.database).then(() => context.store.removeFolder(fileUuid)),
  }
  return {
    name: 'files',
    routes: [
      ...valetRoutes(valet),
      ...[uploadRoutes, downloadRoutes, removalRoutes].flatMap((routes) =>
        ['/v1/files', '/v1/shared-vault/files'].flatMap((base) => routes(context, valet, base)),
      ),
      ...vaultFileRoutes(context, valet),
      ...extensionRoutes(context),
      ...extensionAdminRoutes(context),
    ],
    handlers,
    jobs: [
      { name: 'sweep-abandoned-uploads', every: 10 * MINUTE, run: () => sweepAbandonedUploads(context) },
      { name: 'sweep-unused-packages', every: DAY, run: () => sweepUnusedPackages(context.database) },
    ],
  }
}
