import { randomInt } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { SERVICE_NAMES } from '@notewarden/domain-events'
import type { ResultSetHeader } from 'mysql2'
import { explainDatabaseError } from '../database-faults'
import type { Logger } from '../logger'
import { errorCode } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { runAfterCommit } from './after-commit'
import { openConnector } from './connector'
import { insertStatement, rowValues } from './database'
import type { Database, Reader, SqlValue, StatementLog, Transaction } from './database'
import type { GaleraLocks } from './galera-locks'
import { isOnGalera } from './mysql-connect'
import { LARGE_STATEMENT_CHARACTERS, databaseUnavailable, textLength } from './mysql-connection'
import type { MysqlConnection, StatementOptions } from './mysql-connection'
import { MysqlPool } from './mysql-pool'
import { mysqlOptions, replicaOptions, type MysqlTarget } from './mysql-target'
import { withFallback } from './replica'

const MAX_ATTEMPTS = 8
const REPLICA_TIMEOUT_MILLISECONDS = 5000
/**
 * Half of what the apps send at once. A full insert is a prepared statement, whose values are neither escaped here nor
 * parsed there.
 */
const ROWS_PER_INSERT = 75
const PACKET_OVERHEAD_BYTES = 64 * 1024

// After a duplicate key, the second attempt sees the row that won the race. Galera calls its conflicts deadlocks.
const RETRIED_CODES = ['ER_LOCK_DEADLOCK', 'ER_DUP_ENTRY', 'ER_CHECKREAD']

function createReader(query: <Result>(statement: string, values?: readonly SqlValue[]) => Promise<Result>): Reader {
  return {
    dialect: 'mysql',
    all: query,
    get: async <Row>(statement: string, values?: readonly SqlValue[]) => (await query<Row[]>(statement, values))[0],
  }
}

function readerOf(pool: MysqlPool): Reader {
  return createReader((statement, values) => pool.use((connection) => connection.query(statement, values)))
}

/** Groups rows into statements that stay far below `max_allowed_packet`. A large row travels alone. */
function* batches(rows: SqlValue[][]): Generator<SqlValue[][]> {
  let batch: SqlValue[][] = []
  let length = 0
  for (const row of rows) {
    const isFull = batch.length === ROWS_PER_INSERT || length + textLength(row) > LARGE_STATEMENT_CHARACTERS
    if (isFull && batch.length > 0) {
      yield batch
      batch = []
      length = 0
    }
    batch.push(row)
    length += textLength(row)
  }
  if (batch.length > 0) yield batch
}

function createTransaction(connection: MysqlConnection, actions: (() => void)[]): Transaction {
  return {
    ...createReader((statement, values) => connection.query(statement, values)),
    forUpdate: 'FOR UPDATE',
    run: async (statement, values) => (await connection.query<ResultSetHeader>(statement, values)).affectedRows,
    async insert(entity, rows, onDuplicate = 'fail') {
      for (const batch of batches(rows.map((row) => rowValues(entity, row)))) {
        const statement = insertStatement('mysql', entity, batch.length, onDuplicate)
        const values = ([] as SqlValue[]).concat(...batch)
        await connection.query(statement, values, { isRecurring: batch.length === ROWS_PER_INSERT })
      }
    },
    afterCommit: (action) => actions.push(action),
  }
}

type Work<Result> = (transaction: Transaction) => Promise<Result>

async function runOnce<Result>(connection: MysqlConnection, work: Work<Result>): Promise<Result> {
  const actions: (() => void)[] = []
  let result: Result
  try {
    await connection.query('BEGIN')
    result = await work(createTransaction(connection, actions))
    await connection.query('COMMIT')
  } catch (error) {
    await connection.query('ROLLBACK').catch(() => connection.discard())
    throw error
  }
  runAfterCommit(actions)
  return result
}

/** A backup, `doctor` and the like run beside the server. */
const CONNECTIONS_OF_COMMANDS = 5

async function openPool(
  settings: Settings,
  target: MysqlTarget,
  logger: Logger,
  options: StatementOptions,
): Promise<MysqlPool> {
  const size = settings.DB_POOL_SIZE
  const processes = settings.REDIS_URL === undefined ? 1 : 2 * SERVICE_NAMES.length
  return new MysqlPool(await openConnector(target, logger), {
    ...options,
    size,
    wantedInAll: size * processes + CONNECTIONS_OF_COMMANDS,
    onRefused: (error) => logger.warn(`Requests wait for a free connection. ${explainDatabaseError(error)}`),
  })
}

export async function openMysql(settings: Settings, logger: Logger, log?: StatementLog): Promise<Database> {
  const pool = await openPool(settings, mysqlOptions(settings), logger, { log })
  const reader = readerOf(pool)
  const packet = await reader.get<{ bytes: number }>('SELECT @@max_allowed_packet AS bytes').catch(async (error) => {
    await pool.close()
    throw error
  })

  const replica = replicaOptions(settings)
  const replicaPool =
    replica && (await openPool(settings, replica, logger, { log, timeoutMilliseconds: REPLICA_TIMEOUT_MILLISECONDS }))
  let galeraLocks: Promise<GaleraLocks> | undefined

  async function runOn<Result>(connection: MysqlConnection, work: Work<Result>): Promise<Result> {
    if (!isOnGalera(connection.driver)) return runOnce(connection, work)
    galeraLocks ??= import('./galera-locks').then(({ GaleraLocks }) => new GaleraLocks())
    const locks = await galeraLocks
    return runOnce(connection, (transaction) => locks.around(transaction, work))
  }

  return {
    ...reader,
    replica: replicaPool ? withFallback(readerOf(replicaPool), reader, logger) : reader,
    maxRowBytes: (packet?.bytes ?? 0) - PACKET_OVERHEAD_BYTES,
    async transaction(work) {
      for (let attempt = 1; ; attempt++) {
        try {
          return await pool.use((connection) => runOn(connection, work))
        } catch (error) {
          const code = errorCode(error) ?? ''
          if (!RETRIED_CODES.includes(code)) throw error
          if (attempt === MAX_ATTEMPTS) throw code === 'ER_DUP_ENTRY' ? error : databaseUnavailable(error)
          await sleep(randomInt(2 ** attempt))
        }
      }
    },
    clusterNodes: () => pool.connector.describeNodes?.(),
    close: async () => void (await Promise.all([pool.close(), replicaPool?.close()])),
  }
}
