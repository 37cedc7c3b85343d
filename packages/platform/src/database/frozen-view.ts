import { existsSync } from 'node:fs'
import type { Connection } from 'mysql2'
import { explainDatabaseError } from '../database-faults'
import { OperatorError, errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { sqlitePath } from './data-source'
import { mysqlOptions, type MysqlTarget } from './mysql-target'
import { openSqliteFile } from './sqlite-driver'

export type StoredRow = Record<string, string | number | null>

/** The database as it stood at one moment, while the server goes on writing. It is neither migrated nor changed. */
export interface FrozenView {
  tables: string[]
  /** One row at a time, and one statement at a time. */
  rows<Row = StoredRow>(statement: string): AsyncIterable<Row>
  close(): Promise<void>
}

export async function collect<Row>(rows: AsyncIterable<Row>): Promise<Row[]> {
  const collected: Row[] = []
  for await (const row of rows) collected.push(row)
  return collected
}

async function freezeSqlite(path: string): Promise<FrozenView> {
  const handle = openSqliteFile(existsSync(path) ? path : ':memory:')
  try {
    handle.exec('PRAGMA query_only = ON; BEGIN')
    const listing = handle.prepare<[], string>(
      "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'",
    )
    return {
      tables: listing.pluck().all(),
      async *rows<Row>(statement: string) {
        yield* handle.prepare<[], Row>(statement).iterate()
      },
      close: async () => void handle.close(),
    }
  } catch (error) {
    handle.close()
    throw new OperatorError(`Cannot read ${path} (${errorMessage(error)}). Check its permissions.`)
  }
}

const FREEZE_MYSQL = [
  // The server gives up on a reader that pauses for a minute, as a slow disk can make this one.
  'SET SESSION net_write_timeout = 3600',
  'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ',
  'START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY',
]

function streamRows<Row>(connection: Connection, statement: string): AsyncIterable<Row> {
  const stream = connection.query(statement).stream({ highWaterMark: 2 })
  // The driver tells only the connection of its loss, and the stream would wait for ever.
  const fail = (error: Error): unknown => stream.destroy(error)
  connection.once('error', fail)
  return stream.once('close', () => connection.off('error', fail))
}

/** Without `advice`, a failure is explained in the words of our own settings. */
export async function freezeMysql(target: MysqlTarget, advice?: string): Promise<FrozenView> {
  const { connectMysql } = await import('./connector')
  let opened: Connection | undefined
  try {
    const connection = await connectMysql(target)
    opened = connection
    for (const statement of FREEZE_MYSQL) await connection.promise().query(statement)
    const listing = await collect(streamRows<StoredRow>(connection, 'SHOW TABLES'))
    return {
      tables: listing.map((row) => String(Object.values(row)[0])),
      rows: (statement) => streamRows(connection, statement),
      close: async () => connection.destroy(),
    }
  } catch (error) {
    opened?.destroy()
    const explanation = advice === undefined ? explainDatabaseError(error) : undefined
    throw new OperatorError(explanation ?? `Cannot read from MySQL (${errorMessage(error)}). ${advice ?? ''}`.trim())
  }
}

export function freezeDatabase(settings: Settings): Promise<FrozenView> {
  return settings.DB_TYPE === 'sqlite' ? freezeSqlite(sqlitePath(settings)) : freezeMysql(mysqlOptions(settings))
}
