import type { Connection } from 'mysql2'
import { errorNumber } from '../database-faults'
import { Unavailable } from '../http/wire/errors'
import { errorCode } from '../operator-error'
import type { SqlValue, StatementLog } from './database'

const STATEMENT_TIMEOUT_MILLISECONDS = 60_000

/** Above this a statement uses the binary protocol, where escaping cannot double it past `max_allowed_packet`. */
export const LARGE_STATEMENT_CHARACTERS = 250_000

// A commit that a cluster could not finish, lock wait timeout, an hourly limit, interrupted.
const TEMPORARY_ERROR_NUMBERS: unknown[] = [1180, 1205, 1226, 1317]
// A cluster node that is not ready, shutting down, read-only (thrice), killed. A new connection may lead elsewhere.
const LOST_SERVER_ERROR_NUMBERS: unknown[] = [1047, 1053, 1290, 1792, 1836, 1927]
const TOO_MANY_PREPARED_STATEMENTS = 1461

export function textLength(values: readonly SqlValue[]): number {
  return values.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 8), 0)
}

function endsConnection(error: Error): boolean {
  return (
    ('fatal' in error && error.fatal === true) ||
    errorCode(error) === 'PROTOCOL_SEQUENCE_TIMEOUT' ||
    LOST_SERVER_ERROR_NUMBERS.includes(errorNumber(error))
  )
}

function timedOut(): Error {
  return Object.assign(new Error('Query inactivity timeout'), { code: 'PROTOCOL_SEQUENCE_TIMEOUT' })
}

export function databaseUnavailable(cause: unknown): Unavailable {
  return new Unavailable('The database does not answer. Try again in a moment.', cause)
}

export interface StatementOptions {
  log?: StatementLog
  timeoutMilliseconds?: number
}

/** One open connection of a pool. */
export class MysqlConnection {
  isBroken = false
  /** Its last work may have taken effect, or would only take too long again, so it must not be repeated. */
  isInDoubt = false

  constructor(
    readonly driver: Connection,
    private readonly options: StatementOptions,
  ) {
    // Not destroyed here, or the driver would never fail the statement that is under way.
    for (const event of ['error', 'end']) driver.on(event, () => (this.isBroken = true))
  }

  /** A statement that `isRecurring` is prepared once, and takes no list as a value. */
  query<Result>(sql: string, values: readonly SqlValue[] = [], { isRecurring = false } = {}): Promise<Result> {
    const { log, timeoutMilliseconds: timeout = STATEMENT_TIMEOUT_MILLISECONDS } = this.options
    log?.(sql)
    const bound = values.map((value) => (Array.isArray(value) && value.length === 0 ? null : value))
    const options = { sql, values: bound, timeout }
    const isLarge = textLength(values) > LARGE_STATEMENT_CHARACTERS && !values.some(Array.isArray)
    return new Promise((resolve, reject) => {
      // The driver's own timeout does not cover the preparing of a statement.
      const deadline = isLarge || isRecurring ? setTimeout(() => settle(timedOut(), undefined), timeout) : undefined
      const settle = (error: Error | null, result: unknown): void => {
        clearTimeout(deadline)
        if (error === null) {
          resolve(result as Result)
          return
        }
        if (endsConnection(error)) this.discard()
        const isTemporary = this.isBroken || TEMPORARY_ERROR_NUMBERS.includes(errorNumber(error))
        if ((isTemporary && sql === 'COMMIT') || errorCode(error) === 'PROTOCOL_SEQUENCE_TIMEOUT') {
          this.isInDoubt = true
          this.discard()
        }
        reject(isTemporary ? databaseUnavailable(error) : error)
      }
      const settleOrSendAsText = (error: Error | null, result: unknown): void => {
        if (errorNumber(error) === TOO_MANY_PREPARED_STATEMENTS) this.driver.query(options, settle)
        else settle(error, result)
      }
      if (isLarge) this.driver.execute(options, settle)
      else if (isRecurring) this.driver.execute(options, settleOrSendAsText)
      else this.driver.query(options, settle)
    })
  }

  /** A connection whose state is in doubt must not serve another request. */
  discard(): void {
    this.isBroken = true
    this.driver.destroy()
  }
}
