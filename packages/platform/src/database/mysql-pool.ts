import { createPool, type Pool, type PoolConnection } from 'mysql2'
import { Unavailable } from '../http/wire/errors'
import { errorCode } from '../operator-error'
import type { Settings } from '../settings/declarations'
import type { SqlValue, StatementLog } from './database'

const POOL_SIZE = 10
const CONNECT_TIMEOUT_MILLISECONDS = 5000
const STATEMENT_TIMEOUT_MILLISECONDS = 60_000

/** Above this a statement uses the binary protocol, where escaping cannot double it past `max_allowed_packet`. */
export const LARGE_STATEMENT_CHARACTERS = 250_000

// The driver escapes with backslashes, which the server's own sql_mode could turn off.
const SESSION_SETUP = [
  "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', autocommit = 1, innodb_lock_wait_timeout = 20",
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
]

// Too many connections, shutting down, lock wait timeout, read-only (after a failover), interrupted, killed.
const TEMPORARY_ERROR_NUMBERS: unknown[] = [1040, 1053, 1205, 1290, 1317, 1836, 1927]

export function textLength(values: readonly SqlValue[]): number {
  return values.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 8), 0)
}

function isConnectionLoss(error: Error): boolean {
  return ('fatal' in error && error.fatal === true) || errorCode(error) === 'PROTOCOL_SEQUENCE_TIMEOUT'
}

function databaseUnavailable(cause: unknown): Unavailable {
  return new Unavailable('The database does not answer. Try again in a moment.', cause)
}

export interface PoolOptions {
  log?: StatementLog
  /** The primary, unless these name another server. */
  host?: string
  port?: number
  timeoutMilliseconds?: number
}

/** A connection on loan from the pool. */
export class MysqlConnection {
  constructor(
    private readonly connection: PoolConnection,
    private readonly options: PoolOptions,
  ) {}

  query<Result>(sql: string, values: readonly SqlValue[] = []): Promise<Result> {
    const { log, timeoutMilliseconds: timeout = STATEMENT_TIMEOUT_MILLISECONDS } = this.options
    log?.(sql)
    const bound = values.map((value) => (Array.isArray(value) && value.length === 0 ? null : value))
    const options = { sql, values: bound, timeout }
    const isLarge = textLength(values) > LARGE_STATEMENT_CHARACTERS && !values.some(Array.isArray)
    return new Promise((resolve, reject) => {
      const settle = (error: Error | null, result: unknown): void => {
        if (error === null) {
          resolve(result as Result)
          return
        }
        if (isConnectionLoss(error)) this.connection.destroy()
        const isTemporary =
          isConnectionLoss(error) || ('errno' in error && TEMPORARY_ERROR_NUMBERS.includes(error.errno))
        reject(isTemporary ? databaseUnavailable(error) : error)
      }
      if (isLarge) this.connection.execute(options, settle)
      else this.connection.query(options, settle)
    })
  }

  /** A connection whose state is in doubt must not serve another request. */
  discard(): void {
    this.connection.destroy()
  }
}

export class MysqlPool {
  private readonly pool: Pool
  private readonly prepared = new WeakSet<PoolConnection>()

  constructor(
    settings: Settings,
    private readonly options: PoolOptions = {},
  ) {
    this.pool = createPool({
      host: options.host ?? settings.DB_HOST,
      port: options.port ?? settings.DB_PORT,
      user: settings.DB_USERNAME,
      password: settings.DB_PASSWORD,
      database: settings.DB_DATABASE,
      charset: 'utf8mb4_bin',
      connectionLimit: POOL_SIZE,
      connectTimeout: CONNECT_TIMEOUT_MILLISECONDS,
      maxPreparedStatements: 20,
      decimalNumbers: true,
      trace: false,
    })
  }

  async use<Result>(work: (connection: MysqlConnection) => Promise<Result>): Promise<Result> {
    const pooled = await new Promise<PoolConnection>((resolve, reject) => {
      this.pool.getConnection((error, connection) => (error ? reject(databaseUnavailable(error)) : resolve(connection)))
    })
    const connection = new MysqlConnection(pooled, this.options)
    try {
      if (!this.prepared.has(pooled)) {
        for (const statement of SESSION_SETUP) await connection.query(statement)
        this.prepared.add(pooled)
      }
      return await work(connection)
    } finally {
      pooled.release()
    }
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.pool.end(() => resolve()))
  }
}
