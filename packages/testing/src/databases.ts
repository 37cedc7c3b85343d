import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { mariaDbAddress, withMariaDb } from './mariadb'
import { cleanUpLater } from './scratch'
import { currentShape } from './shapes'

export type Environment = Record<string, string>
export type Row = Record<string, unknown>

/** Resolves to the settings of an empty database of the current shape. */
export async function createDatabase(): Promise<Environment> {
  if (currentShape().database === 'sqlite') return { DB_TYPE: 'sqlite' }
  const name = `test_${randomBytes(8).toString('hex')}`
  await withMariaDb(undefined, (connection) => connection.query(`CREATE DATABASE ${name}`))
  cleanUpLater(() => withMariaDb(undefined, (connection) => connection.query(`DROP DATABASE IF EXISTS ${name}`)))
  const { host, port, user, password } = mariaDbAddress()
  return {
    DB_TYPE: 'mysql',
    DB_HOST: host,
    DB_PORT: String(port),
    DB_USERNAME: user,
    DB_PASSWORD: password,
    DB_DATABASE: name,
  }
}

/** Runs one statement on the database that the settings name, without going through the server. */
export async function queryDatabase(settings: Environment, sql: string, values: unknown[] = []): Promise<Row[]> {
  if (settings.DB_TYPE === 'mysql') {
    const [rows] = await withMariaDb(settings.DB_DATABASE, (connection) => connection.query(sql, values))
    return Array.isArray(rows) ? (rows as Row[]).map((row) => ({ ...row })) : []
  }
  const { default: Sqlite } = await import('better-sqlite3')
  const database = new Sqlite(join(settings.DATA_DIR ?? '', 'notewarden.sqlite'), { fileMustExist: true })
  try {
    const statement = database.prepare<unknown[], Row>(sql)
    if (statement.reader) return Array.from(statement.all(...values), (row) => ({ ...row }))
    statement.run(...values)
    return []
  } finally {
    database.close()
  }
}
