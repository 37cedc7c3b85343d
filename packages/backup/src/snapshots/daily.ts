import { mkdir, readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { OperatorError, bytesAboveReserve, type Settings } from '@notewarden/platform'
import { fileUuidOf } from '../archive/attachments'
import { PARTIAL_SUFFIX, refuseIncomplete } from '../archive/create'
import type { Manifest } from '../archive/format'
import { explainFailure } from '@notewarden/platform/operator'
import { lockFile } from '@notewarden/platform/sqlite'
import { refuseMissingBackupFolder, rememberBackupFolder } from '@notewarden/platform/known-places'
import { copyToBucket, planCopy } from './bucket-copy'
import { backupFolder, backupPath, listBackups, type ListedBackup } from './folder'
import { removeUnusedParts } from './shared-parts'
import { readBackupStatus, recordBackupStatus } from './status'
import { takeSnapshot, type Snapshot, type SnapshotJob } from './take'
import { surplusSnapshots } from './thinning'

function listSnapshots(settings: Settings): ListedBackup[] {
  return listBackups(settings).filter(({ kind }) => kind === 'snapshot')
}

async function removeSnapshots(settings: Settings, snapshots: readonly ListedBackup[]): Promise<void> {
  for (const { path } of snapshots) await rm(path)
  await removeUnusedParts(settings)
}

/** A new snapshot is worth more than the oldest ones, but they go only if that makes enough room. The newest stays. */
async function makeRoom(settings: Settings): Promise<void> {
  const folder = backupFolder(settings)
  for (const name of await readdir(folder)) {
    if (name.startsWith('snapshot-') && name.endsWith(PARTIAL_SUFFIX)) await rm(join(folder, name))
  }
  const [newest, ...older] = listSnapshots(settings)
  let lacking = (newest?.bytes ?? 0) * 1.1 - (await bytesAboveReserve(folder, settings))
  const toRemove: ListedBackup[] = []
  for (const snapshot of older.toReversed()) {
    if (lacking <= 0) break
    toRemove.push(snapshot)
    lacking -= snapshot.bytes
  }
  if (lacking <= 0 && toRemove.length > 0) await removeSnapshots(settings, toRemove)
}

function describeUncopied({ uncopiedParts }: Manifest): string {
  return `${new Set(uncopiedParts.map(({ key }) => fileUuidOf(key))).size} attachments`
}

/** Says what a snapshot lacks on purpose. Throws for what it should not lack. */
function reportGaps(settings: Settings, snapshot: Snapshot, copy: Manifest | undefined): string | undefined {
  if (snapshot.copyFailure !== undefined) {
    throw new OperatorError(`It holds the database, but lacks ${describeUncopied(snapshot)} (${snapshot.copyFailure}).`)
  }
  for (const manifest of [snapshot, copy]) if (manifest !== undefined) refuseIncomplete(manifest)
  if (snapshot.uncopiedParts.length === 0) return undefined
  return `It lacks ${describeUncopied(snapshot)}, which stay in the bucket ${settings.S3_BUCKET_NAME}. SNAPSHOTS_COPY_BUCKET=true copies them too.`
}

const now = (): string => new Date(Date.now()).toISOString()

/** One at a time. A stop is no failure: what it leaves undone is due again. */
async function recordingFailure<Result>(
  { settings, signal }: SnapshotJob,
  work: () => Promise<Result>,
): Promise<Result> {
  const lock = lockFile(join(settings.DATA_DIR, 'snapshot.lock'))
  if (lock === undefined) throw new OperatorError('Another snapshot is being taken. Wait for it to end.')
  try {
    return await work()
  } catch (error) {
    if (!signal?.aborted) {
      recordBackupStatus(settings, { failure: { at: now(), message: explainFailure(error).split('\n')[0] ?? '' } })
    }
    throw error
  } finally {
    lock.close()
  }
}

/** Takes a snapshot, thins the earlier ones, and records how it went. `onWritten` is told even if the rest fails. */
export function snapshotAndThin(job: SnapshotJob, onWritten: (path: string) => void): Promise<string | undefined> {
  const { settings } = job
  const path = backupPath(settings, 'snapshot')
  return recordingFailure(job, async () => {
    refuseMissingBackupFolder(settings)
    await mkdir(backupFolder(settings), { recursive: true, mode: 0o700 })
    await makeRoom(settings)
    const snapshot = await takeSnapshot(job, path)
    recordBackupStatus(settings, { lastBackupAt: now() })
    rememberBackupFolder(settings)
    onWritten(path)
    // Thinning loses no attachment: a part that the store has lost passes from one snapshot to the next.
    const surplus = surplusSnapshots(listSnapshots(settings), settings, Date.now())
    const copy = await copyToBucket(job, planCopy(settings, path, surplus)).finally(() =>
      removeSnapshots(settings, surplus),
    )
    const lacks = reportGaps(settings, snapshot, copy)
    recordBackupStatus(settings, { failure: undefined, lacks })
    return lacks
  })
}

/** Sends the copy that the last snapshot still owes the bucket. */
export function finishBucketCopy(job: SnapshotJob): Promise<void> {
  return recordingFailure(job, async () => {
    const copy = await copyToBucket(job, readBackupStatus(job.settings).owedCopy)
    if (copy === undefined) return
    refuseIncomplete(copy)
    recordBackupStatus(job.settings, { failure: undefined })
  })
}
