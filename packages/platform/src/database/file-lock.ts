import { OperatorError, errorCode, errorMessage } from '../operator-error'
import { openSqliteFile } from './sqlite-driver'

/** Lets the winner of a race say who it is before the loser looks. */
const LOCK_TIMEOUT_MILLISECONDS = 250

/** Node has no file locks, but SQLite has, and the system drops them however the process ends. Undefined if it is held. */
export function lockFile(path: string): { close(): unknown } | undefined {
  try {
    const lock = openSqliteFile(path, { timeout: LOCK_TIMEOUT_MILLISECONDS })
    lock.pragma('journal_mode = MEMORY')
    return lock.exec('BEGIN EXCLUSIVE')
  } catch (error) {
    if (errorCode(error) === 'SQLITE_BUSY') return undefined
    if (!errorCode(error)?.startsWith('SQLITE_')) throw error
    throw new OperatorError(`Cannot lock ${path} (${errorMessage(error)}): if no server is running, delete that file.`)
  }
}
