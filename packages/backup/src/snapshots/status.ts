import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Settings } from '@notewarden/platform/settings'
import type { Verification } from '@notewarden/protocol'
import { listBackups, type ListedBackup } from './folder'

export interface OwedCopy {
  key: string
  /** An upload that may have left parts in the bucket. */
  begunKey?: string
  toRemove: string[]
}

interface Record {
  /** Also of a backup that was written elsewhere. ISO 8601. */
  lastBackupAt?: string
  /** Of the last snapshot, until one succeeds. */
  failure?: { at: string; message: string }
  /** What the last snapshot left out on purpose. */
  lacks?: string
  verification?: Verification
  /** Until the newest snapshot is in the bucket. */
  owedCopy?: OwedCopy
}

export interface BackupStatus extends Record {
  backups: ListedBackup[]
}

// A file and not a row, so that `status` can read it without a database.
function recordPath({ DATA_DIR }: Settings): string {
  return join(DATA_DIR, 'backup-status.json')
}

function readRecord(settings: Settings): Record {
  try {
    return { ...(JSON.parse(readFileSync(recordPath(settings), 'utf8')) as Record) }
  } catch {
    return {}
  }
}

export function readBackupStatus(settings: Settings): BackupStatus {
  return { ...readRecord(settings), backups: listBackups(settings) }
}

export function recordBackupStatus(settings: Settings, change: Record): void {
  const path = recordPath(settings)
  const draft = `${path}.${process.pid}`
  try {
    writeFileSync(draft, JSON.stringify({ ...readRecord(settings), ...change }))
    renameSync(draft, path)
  } catch {
    // On a full disk the log and the age of the last backup still tell.
  }
}

/** In either direction, because a clock may have been wrong. */
export function hoursFromNow(time: string | undefined): number {
  return time === undefined ? Infinity : Math.abs(Date.now() - Date.parse(time)) / 3_600_000
}

export function owesBucketCopy(settings: Settings): boolean {
  return settings.S3_BACKUP_BUCKET_NAME !== undefined && readRecord(settings).owedCopy !== undefined
}
