import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from './logger'
import { OperatorError, errorMessage } from './operator-error'

const TIMEOUT_SECONDS = 120
const REMINDER_SECONDS = 10

/** Retries `connect` while something that we need is still starting. An `OperatorError` ends the wait. */
export async function waitFor<Result>(
  what: string,
  settingNames: string,
  logger: Logger,
  connect: () => Promise<Result>,
): Promise<Result> {
  const started = performance.now()
  let remindAt = 0
  for (;;) {
    try {
      return await connect()
    } catch (error) {
      if (error instanceof OperatorError) throw error
      const reason = errorMessage(error instanceof Error ? (error.cause ?? error) : error)
      const waited = (performance.now() - started) / 1000
      if (waited > TIMEOUT_SECONDS) {
        throw new OperatorError(`${what} does not answer (${reason}). Start it, or check ${settingNames}.`)
      }
      if (waited >= remindAt) {
        logger.warn(`Waiting for ${what} (${reason}). If it is not just starting, check ${settingNames}.`)
        remindAt = waited + REMINDER_SECONDS
      }
      await sleep(500)
    }
  }
}
