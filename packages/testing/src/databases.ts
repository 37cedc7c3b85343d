import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { openSqliteFile } from '@notewarden/platform/sqlite'
import { withMariaDb } from './mariadb'
import type { Environment } from './processes'
import { cleanUpLater } from './scratch'
import { currentShape } from './shapes'
import { sharedSettings } from './shared-servers'
import { SQLITE_FILE } from './sqlite-template'

export type Row = Record<string, unknown>

/** Resolves to the settings of an empty database of the current shape, and of a part of Redis if the shape has it. */
export async function createDatabase(): Promise<Environment> {
  const shape = currentShape()
  if (shape.database === 'sqlite') return { DB_TYPE: 'sqlite' }
  const name = `test_${randomBytes(8).toString('hex')}`
  const mariaDb = sharedSettings('mariadb')
  await queryDatabase(mariaDb, `CREATE DATABASE ${name}`)
  cleanUpLater(() => queryDatabase(mariaDb, `DROP DATABASE IF EXISTS ${name}`))
  const redis = shape.name === 'services' ? { ...sharedSettings('redis'), REDIS_EVENTS_CHANNEL: name } : undefined
  return { ...mariaDb, DB_DATABASE: name, ...redis }
}

/** The same, but in MariaDB with the tables of the template, which spares a server the loading of TypeORM. */
export async function createMigratedDatabase(): Promise<Environment> {
  const settings = await createDatabase()
  if (settings.DB_TYPE !== 'mysql') return settings
  await withMariaDb(sharedSettings('mariadb'), async (template) => {
    const [rows] = await template.query('SHOW TABLES')
    for (const table of (rows as Row[]).flatMap((row) => Object.values(row))) {
      await template.query('CREATE TABLE ??.?? LIKE ??', [settings.DB_DATABASE, table, table])
    }
    await template.query('INSERT INTO ??.notewarden_migrations SELECT * FROM notewarden_migrations', [
      settings.DB_DATABASE,
    ])
  })
  return settings
}

type Query = (sql: string, values?: unknown[]) => Promise<Row[]>

/** Lends one connection to the database that the settings name, without going through the server. */
export async function withDatabase<Result>(
  settings: Environment,
  work: (query: Query) => Promise<Result>,
): Promise<Result> {
  if (settings.DB_TYPE === 'mysql') {
    return withMariaDb(settings, (connection) =>
      work(async (sql, values = []) => {
        const [rows] = await connection.query(sql, values)
        return Array.isArray(rows) ? (rows as Row[]).map((row) => ({ ...row })) : []
      }),
    )
  }
  const database = openSqliteFile(join(settings.DATA_DIR ?? '', SQLITE_FILE), { fileMustExist: true })
  return work(async (sql, values = []) => {
    const statement = database.prepare<unknown[], Row>(sql)
    if (statement.reader) return Array.from(statement.all(...values), (row) => ({ ...row }))
    statement.run(...values)
    return []
  }).finally(() => database.close())
}

export function queryDatabase(settings: Environment, sql: string, values?: unknown[]): Promise<Row[]> {
  return withDatabase(settings, (query) => query(sql, values))
}
