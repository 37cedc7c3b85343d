import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { freezeDatabase, type Settings } from '@notewarden/platform'
import { createBackup, toFile, type BackupJob } from '../archive/create'
import type { Manifest } from '../archive/format'
import { countRows } from '../archive/tables'
import { withinReserve } from './reserve'
import { shareParts } from './shared-parts'

export type SnapshotJob = Pick<BackupJob, 'settings' | 'logger' | 'progress'>

export async function hasAccounts(settings: Settings): Promise<boolean> {
  const view = await freezeDatabase(settings)
  return (await countRows(view, 'users').finally(() => view.close())) > 0
}

/** A backup whose attachments lie beside it, shared with the other snapshots. */
export async function takeSnapshot({ settings, logger, progress }: SnapshotJob, path: string): Promise<Manifest> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
  const job = { settings, logger, progress, saveParts: shareParts(settings, path) }
  return createBackup(job, (bytes) => toFile(path)(withinReserve(settings, bytes)))
}
