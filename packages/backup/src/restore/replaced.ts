import { existsSync } from 'node:fs'
import { cp, mkdir, readFile, rename, rm } from 'node:fs/promises'
import { basename, join } from 'node:path'
import {
  MIGRATIONS_TABLE,
  OperatorError,
  connectDatabase,
  errorMessage,
  flushToDisk,
  freezeDatabase,
  restoreMarkerPath,
  sqlitePath,
  type Logger,
  type Settings,
} from '@notewarden/platform'
import { backupPath } from '../snapshots/folder'
import { hasAccounts, takeSnapshot, type SnapshotJob } from '../snapshots/take'
import type { Part } from '../archive/attachments'
import { ownTables } from '../archive/tables'

const SQLITE_SUFFIXES = ['', '-wal', '-shm']

export interface Replaced {
  path?: string
  /** The attachments that the kept snapshot holds. */
  parts: Part[]
}

/** A damaged database is the usual reason for a restore, and cannot be read row by row. */
async function keepRawSqlite(settings: Settings): Promise<string> {
  const folder = backupPath(settings, 'unreadable', '')
  await mkdir(folder, { recursive: true })
  for (const path of [
    ...SQLITE_SUFFIXES.map((suffix) => sqlitePath(settings) + suffix),
    join(settings.DATA_DIR, 'secrets'),
  ]) {
    if (existsSync(path)) await cp(path, join(folder, basename(path)), { recursive: true })
  }
  return folder
}

export async function keepReplaced(job: SnapshotJob): Promise<Replaced> {
  const { settings } = job
  // The attempt that was cut short has kept it.
  if (existsSync(restoreMarkerPath(settings))) {
    return { path: (await readFile(restoreMarkerPath(settings), 'utf8')).trim() || undefined, parts: [] }
  }
  try {
    if (!(await hasAccounts(settings))) return { parts: [] }
    const path = backupPath(settings, 'before-restore')
    return {
      path,
      parts: (await takeSnapshot({ ...job, settings: { ...settings, DISK_RESERVE_MEGABYTES: 0 } }, path)).sharedParts,
    }
  } catch (error) {
    if (settings.DB_TYPE === 'sqlite') return { path: await keepRawSqlite(settings), parts: [] }
    throw new OperatorError(
      `Cannot keep the present data (${errorMessage(error)}). Restore into an empty database instead.`,
    )
  }
}

export async function dropMysqlTables(settings: Settings, logger: Logger): Promise<void> {
  const view = await freezeDatabase(settings)
  await view.close()
  if (view.tables.length === 0) return
  const database = await connectDatabase(settings, logger)
  try {
    // The emptied list of migrations stays, as the sign that this database is ours.
    await database.transaction(async (transaction) => {
      await transaction.run(`DELETE FROM ${MIGRATIONS_TABLE}`)
      for (const table of ownTables(view)) if (table !== MIGRATIONS_TABLE) await transaction.run(`DROP TABLE ${table}`)
    })
  } finally {
    await database.close()
  }
}

export async function swapSqlite(from: Settings, to: Settings): Promise<void> {
  for (const suffix of SQLITE_SUFFIXES) await rm(sqlitePath(to) + suffix, { force: true })
  await rename(sqlitePath(from), sqlitePath(to))
  flushToDisk(to.DATA_DIR)
}
