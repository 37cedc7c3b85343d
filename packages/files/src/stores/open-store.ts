import { errorMessage, uploadsFolder, type Context, type Settings } from '@notewarden/platform'
import type { BlobStore } from './blob-store'
import { openDiskStore } from './disk-store'
import type { Deletion } from './s3-probe'

export async function openBlobStore(settings: Settings): Promise<BlobStore> {
  if (settings.S3_BUCKET_NAME === undefined) return openDiskStore(uploadsFolder(settings), settings)
  return (await import('./s3-store')).openS3Store(settings, settings.S3_BUCKET_NAME)
}

export async function examineBucket(settings: Settings, bucket: string): Promise<Deletion> {
  return (await import('./s3-probe')).probeBucket(settings, bucket)
}

/** Notes sync without the bucket, so it does not hold up the start. */
export async function warnOfUnusableBucket({ settings, logger }: Context): Promise<void> {
  if (settings.S3_BUCKET_NAME === undefined) return
  const { listProbes } = await import('./s3-probe')
  await listProbes(settings, settings.S3_BUCKET_NAME).catch((error: unknown) => logger.warn(errorMessage(error)))
}
