import { join } from 'node:path'
import type { Settings } from '@notewarden/platform'
import type { BlobStore } from './blob-store'
import { openDiskStore } from './disk-store'

export async function openBlobStore(settings: Settings): Promise<BlobStore> {
  if (settings.S3_BUCKET_NAME === undefined)
    return openDiskStore(settings.FILE_UPLOAD_PATH ?? join(settings.DATA_DIR, 'uploads'), settings)
  return (await import('./s3-store')).openS3Store(settings, settings.S3_BUCKET_NAME)
}
