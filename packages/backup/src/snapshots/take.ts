import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { errorMessage, freezeDatabase, type Settings } from '@notewarden/platform'
import { createBackup, toFile, type BackupJob } from '../archive/create'
import type { Manifest } from '../archive/format'
import { countRows } from '../archive/tables'
import { withinReserve } from './reserve'
import { shareParts } from './shared-parts'

export interface SnapshotJob extends Pick<BackupJob, 'settings' | 'logger' | 'progress'> {
  /** Says that the process is about to end. */
  signal?: AbortSignal
  /** Gives work that obeys the signal a moment to tidy up. */
  delayExit?(work: Promise<unknown>): void
}

export async function hasAccounts(settings: Settings): Promise<boolean> {
  const view = await freezeDatabase(settings)
  return (await countRows(view, 'users').finally(() => view.close())) > 0
}

export interface Snapshot extends Manifest {
  /** Why attachments were left out, unless that was on purpose. */
  copyFailure?: string
}

/** A backup whose attachments lie beside it, shared with the other snapshots. */
export async function takeSnapshot({ settings, logger, progress }: SnapshotJob, path: string): Promise<Snapshot> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
  let copyFailure: string | undefined
  const saveParts = shareParts(settings, path, (error) => (copyFailure ??= errorMessage(error)))
  const manifest = await createBackup({ settings, logger, progress, saveParts }, (bytes) =>
    toFile(path)(withinReserve(settings, bytes)),
  )
  return { ...manifest, copyFailure }
}
