import { join } from 'node:path'
import type { Settings } from '@notewarden/platform'
import type { BlobStore } from './blob-store'
import { openDiskStore } from './disk-store'

export function uploadsFolder({ FILE_UPLOAD_PATH, DATA_DIR }: Settings): string {
  return FILE_UPLOAD_PATH ?? join(DATA_DIR, 'uploads')
}

export async function openBlobStore(settings: Settings): Promise<BlobStore> {
  if (settings.S3_BUCKET_NAME === undefined) return openDiskStore(uploadsFolder(settings), settings)
  return (await import('./s3-store')).openS3Store(settings, settings.S3_BUCKET_NAME)
}
