import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { OperatorError, errorCode, errorMessage } from '../operator-error'
import { openSqliteFile } from './sqlite-driver'

/** Lets the winner of a race say who it is before the loser looks. */
const LOCK_TIMEOUT_MILLISECONDS = 250

const LOCK_FAILURE = /^SQLITE_(BUSY|PERM|IOERR_\w*LOCK)$/

interface Lock {
  close(): unknown
}

function takeLock(path: string): Lock {
  const lock = openSqliteFile(path, { timeout: LOCK_TIMEOUT_MILLISECONDS })
  try {
    lock.pragma('journal_mode = MEMORY')
    return lock.exec('BEGIN EXCLUSIVE')
  } catch (error) {
    lock.close()
    throw error
  }
}

/** Nobody can hold a file that has just been made, so a refusal there is the file system's own. */
export function refuseFolderWithoutLocks(folder: string): void {
  const path = join(folder, `${randomUUID()}.lock`)
  try {
    takeLock(path).close()
  } catch (error) {
    if (!LOCK_FAILURE.test(errorCode(error) ?? '')) return
    throw new OperatorError(
      `The file system of ${folder} cannot lock files, as on many network shares: put DATA_DIR on a local disk (BACKUP_DIR and FILE_UPLOAD_PATH may stay on the share).`,
    )
  } finally {
    rmSync(path, { force: true })
  }
}

/** Node has no file locks, but SQLite has, and the system drops them however the process ends. Undefined if it is held. */
export function lockFile(path: string): Lock | undefined {
  try {
    return takeLock(path)
  } catch (error) {
    if (LOCK_FAILURE.test(errorCode(error) ?? '')) refuseFolderWithoutLocks(dirname(path))
    if (errorCode(error) === 'SQLITE_BUSY') return undefined
    if (!errorCode(error)?.startsWith('SQLITE_')) throw error
    throw new OperatorError(`Cannot lock ${path} (${errorMessage(error)}): if no server is running, delete that file.`)
  }
}
