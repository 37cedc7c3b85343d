import { basename } from 'node:path'
import { openBlobStore } from '@notewarden/files'
import type { Settings } from '@notewarden/platform'
import { embedParts } from '../archive/attachments'
import { createBackup } from '../archive/create'
import type { Manifest } from '../archive/format'
import type { ListedBackup } from './folder'
import { readBackupStatus, recordBackupStatus, type OwedCopy } from './status'
import type { SnapshotJob } from './take'

function keyInBucket(path: string): string {
  return `snapshots/${basename(path)}.sealed`
}

/** It takes the place of one that is still owed. */
export function planCopy(settings: Settings, path: string, surplus: readonly ListedBackup[]): OwedCopy | undefined {
  if (settings.S3_BACKUP_BUCKET_NAME === undefined) return undefined
  const earlier = readBackupStatus(settings).owedCopy
  const toRemove = [...(earlier?.toRemove ?? []), ...surplus.map((snapshot) => keyInBucket(snapshot.path))]
  return { ...earlier, key: keyInBucket(path), toRemove }
}

/** One object with the attachments inside is enough to restore from. Earlier ones go only once it is there. */
export async function copyToBucket(job: SnapshotJob, owedCopy: OwedCopy | undefined): Promise<Manifest | undefined> {
  const { settings, signal } = job
  const { S3_BACKUP_BUCKET_NAME: name, BACKUP_PASSPHRASE: passphrase } = settings
  if (name === undefined || passphrase === undefined || owedCopy === undefined) return undefined
  // However this ends, the copy is still owed.
  recordBackupStatus(settings, { owedCopy })
  const bucket = await openBlobStore({ ...settings, S3_BUCKET_NAME: name })
  const { key, begunKey, toRemove } = owedCopy
  // The key may lack the right to list them, and the copy matters more.
  if (begunKey !== undefined) await bucket.discardUnfinished?.(begunKey).catch(() => undefined)
  recordBackupStatus(settings, { owedCopy: { ...owedCopy, begunKey: key } })

  const manifest = await createBackup({ ...job, saveParts: embedParts, passphrase }, (bytes) => {
    const sending = bucket.put(key, bytes as AsyncIterable<Buffer>, signal)
    job.delayExit?.(sending)
    return sending
  })
  recordBackupStatus(settings, { owedCopy: undefined })
  // A store that has gone missing must not push out the copies that still hold its files.
  const isStoreGone = manifest.missingParts.length > (manifest.rows.file_parts ?? 0) / 2
  if (!isStoreGone) for (const old of toRemove) await bucket.remove(old)
  return manifest
}
