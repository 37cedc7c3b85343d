import { existsSync, readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Settings } from '@notewarden/platform/settings'

const NAME_PATTERN = /^([a-z-]+)-(\d{4}-\d\d-\d\d)T(\d\d)-(\d\d)-(\d\d\.\d{3})Z\.tar(\.sealed)?$/

export const SHARED_FOLDER = 'attachments'

export interface ListedBackup {
  name: string
  path: string
  /** `snapshot`, `backup`, `before-restore` and so on. Only snapshots are thinned. */
  kind: string
  /** ISO 8601. */
  createdAt: string
  /** Without the attachments that snapshots share. */
  bytes: number
}

export function backupFolder({ BACKUP_DIR, DATA_DIR }: Settings): string {
  return BACKUP_DIR ?? join(DATA_DIR, 'backups')
}

export function backupPath(settings: Settings, kind: string, extension = '.tar'): string {
  return join(backupFolder(settings), `${kind}-${new Date(Date.now()).toISOString().replaceAll(':', '-')}${extension}`)
}

export function sharedPartPath(snapshotPath: string, key: string): string {
  return join(dirname(snapshotPath), SHARED_FOLDER, key)
}

/** Newest first. */
export function listBackups(settings: Settings): ListedBackup[] {
  const folder = backupFolder(settings)
  const backups = (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    const [, kind, day, ...time] = NAME_PATTERN.exec(name) ?? []
    const path = join(folder, name)
    const bytes = statSync(path, { throwIfNoEntry: false })?.size
    return kind === undefined || bytes === undefined
      ? []
      : [{ name, path, kind, bytes, createdAt: `${day}T${time.slice(0, 3).join(':')}Z` }]
  })
  return backups.sort((a, b) => b.createdAt.localeCompare(a.createdAt))
}
