import type { Logger } from '@notewarden/platform'
import type { Advise } from './origin'

const QUIET_MILLISECONDS = 3_600_000

/** Each kind at most once an hour, since any request can bring it up. */
export function adviseInLog(logger: Logger): Advise {
  const lastTold = new Map<string, number>()
  return (kind, advice) => {
    if (performance.now() - (lastTold.get(kind) ?? -Infinity) < QUIET_MILLISECONDS) return
    lastTold.set(kind, performance.now())
    logger.warn(advice())
  }
}
