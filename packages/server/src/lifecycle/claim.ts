import { join } from 'node:path'
import { OperatorError, errorCode, errorMessage, type Settings } from '@notewarden/platform/settings'
import BetterSqlite3 from 'better-sqlite3'
import { commandName } from '../cli/installation'
import { findInstance, forgetInstance, recordInstance, recordPid, type Instance, type PartStatus } from './instance'

/** Lets the winner of a race say who it is before the loser looks. */
const LOCK_PATIENCE_MILLISECONDS = 250

export interface Claim {
  markReady(url: string): void
  recordParts(this: void, parts: PartStatus[]): void
}

function explainHeldLock({ DATA_DIR, EXPOSED_PORT }: Settings): OperatorError {
  const holder = findInstance(DATA_DIR)
  if (holder?.port === EXPOSED_PORT) {
    return new OperatorError(
      `Notewarden is already running on port ${holder.port} (process ${holder.pid}): to restart it, run "${commandName()} stop" first.`,
    )
  }
  const who = holder === undefined ? '' : ` (process ${holder.pid}, port ${holder.port})`
  return new OperatorError(
    `Another server${who} is already using the data folder ${DATA_DIR}: stop it, or give this one its own DATA_DIR.`,
  )
}

/** Node has no file locks, but SQLite has, and the system drops them however the process ends. */
function takeLock(settings: Settings): BetterSqlite3.Database {
  const path = join(settings.DATA_DIR, 'server.lock')
  try {
    const lock = new BetterSqlite3(path, { timeout: LOCK_PATIENCE_MILLISECONDS })
    lock.pragma('journal_mode = MEMORY')
    return lock.exec('BEGIN EXCLUSIVE')
  } catch (error) {
    if (errorCode(error) === 'SQLITE_BUSY') throw explainHeldLock(settings)
    if (!errorCode(error)?.startsWith('SQLITE_')) throw error
    throw new OperatorError(`Cannot lock ${path} (${errorMessage(error)}): if no server is running, delete that file.`)
  }
}

/** Makes this process the only server on the data folder, until it ends. */
export function claimDataFolder(settings: Settings): Claim {
  const { DATA_DIR, EXPOSED_PORT: port } = settings
  const lock = takeLock(settings)
  // Someone may have deleted the lock file under a running server.
  if (findInstance(DATA_DIR) !== undefined) throw explainHeldLock(settings)
  // This listener also keeps the lock from the garbage collector, which would release it.
  process.once('exit', () => {
    forgetInstance(DATA_DIR)
    lock.close()
  })
  const details: Omit<Instance, 'pid' | 'birth'> = { port }
  recordInstance(DATA_DIR, details)
  recordPid(DATA_DIR)
  return {
    markReady: (url) => recordInstance(DATA_DIR, Object.assign(details, { url })),
    recordParts(parts) {
      try {
        recordInstance(DATA_DIR, Object.assign(details, { parts }))
      } catch {
        // A full disk leaves `status` behind the times, and must not keep a part from restarting.
      }
    },
  }
}
