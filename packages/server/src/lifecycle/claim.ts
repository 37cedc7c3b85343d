import { join } from 'node:path'
import { OperatorError, type Settings } from '@notewarden/platform/settings'
import { commandName } from '@notewarden/platform/installation'
import { lockFile } from '@notewarden/platform/sqlite'
import { keepHeadroom, useHeadroomIfFull } from './headroom'
import { findInstance, forgetInstance, recordInstance, recordPid, type Instance, type PartStatus } from './instance'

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

/** Makes this process the only server on the data folder, until it ends. */
export function claimDataFolder(settings: Settings): Claim {
  const { DATA_DIR, EXPOSED_PORT: port } = settings
  const lock = lockFile(join(DATA_DIR, 'server.lock'))
  // Someone may have deleted the lock file under a running server.
  if (lock === undefined || findInstance(DATA_DIR) !== undefined) throw explainHeldLock(settings)
  const details: Omit<Instance, 'pid' | 'birth'> = {
    port,
    startCommand: process.env.NOTEWARDEN_START_COMMAND || undefined,
  }
  // This listener also keeps the lock from the garbage collector, which would release it.
  process.once('exit', () => {
    forgetInstance(DATA_DIR)
    // Not for a command, which may just have emptied the folder.
    if (details.url !== undefined) keepHeadroom(DATA_DIR)
    lock.close()
  })
  useHeadroomIfFull(DATA_DIR)
  recordInstance(DATA_DIR, details)
  recordPid(DATA_DIR)
  return {
    markReady(url) {
      recordInstance(DATA_DIR, Object.assign(details, { url }))
      keepHeadroom(DATA_DIR)
    },
    recordParts(parts) {
      try {
        recordInstance(DATA_DIR, Object.assign(details, { parts }))
      } catch {
        // A full disk leaves `status` behind the times, and must not keep a part from restarting.
      }
    },
  }
}
