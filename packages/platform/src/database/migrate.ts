import { renameSync, rmSync } from 'node:fs'
import { flushToDisk } from '../durable-files'
import type { Logger } from '../logger'
import { OperatorError, errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { MIGRATIONS_TABLE, openDataSource, sqlitePath } from './data-source'
import type { Reader } from './database'
import type { Schema } from './migration'
import { mysqlOptions } from './mysql-target'

type SchemaReader = Pick<Reader, 'dialect' | 'all'>

async function appliedMigrations(database: SchemaReader): Promise<string[]> {
  const tables = await database.all<{ name: string }>(
    database.dialect === 'sqlite'
      ? "SELECT name FROM sqlite_master WHERE type = 'table'"
      : 'SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()',
  )
  if (tables.length === 0) return []
  if (!tables.some(({ name }) => name === MIGRATIONS_TABLE)) {
    if (['users', 'items'].every((official) => tables.some(({ name }) => name === official))) {
      throw new OperatorError(
        'The database holds the tables of another program, probably the official server, and is left untouched. Give Notewarden an empty database, or remove DB_TYPE to use SQLite, and bring this one over with the "import" command. See docs/moving-in.md.',
      )
    }
    throw new OperatorError('The database holds the tables of another program. Give Notewarden an empty database.')
  }
  return (await database.all<{ name: string }>(`SELECT name FROM ${MIGRATIONS_TABLE}`)).map(({ name }) => name)
}

export type SchemaState = 'empty' | 'behind' | 'current'

/** Refuses a database that a newer release has migrated. Writes nothing. */
export async function checkSchema(database: SchemaReader, schemas: readonly Schema[]): Promise<SchemaState> {
  const known = schemas.flatMap(({ migrations }) => migrations.map(({ name }) => name))
  const applied = await appliedMigrations(database)
  if (applied.some((name) => !known.includes(name))) {
    throw new OperatorError('The database comes from a newer release of Notewarden. Run that release or a later one.')
  }
  if (applied.length === 0) return 'empty'
  return applied.length < known.length ? 'behind' : 'current'
}

async function keepSqliteCopy(
  settings: Settings,
  copyTo: (path: string) => Promise<unknown>,
  logger: Logger,
): Promise<void> {
  const copy = `${sqlitePath(settings)}.before-migration`
  const draft = `${copy}.partial`
  logger.info(`Keeping a copy of the database as ${copy}.`)
  try {
    rmSync(draft, { force: true })
    await copyTo(draft)
    flushToDisk(draft)
    renameSync(draft, copy)
  } catch (error) {
    rmSync(draft, { force: true })
    throw new OperatorError(
      `Cannot copy the database before upgrading it (${errorMessage(error)}). Free some disk space.`,
    )
  }
}

export async function migrateSqlite(
  settings: Settings,
  schemas: readonly Schema[],
  state: SchemaState,
  logger: Logger,
): Promise<void> {
  const source = await openDataSource(settings, schemas)
  try {
    await source.query('PRAGMA synchronous = FULL')
    if (state === 'behind') {
      await keepSqliteCopy(settings, (path) => source.query('VACUUM INTO ?', [path]), logger)
      logger.info('Upgrading the database.')
    }
    await source.runMigrations({ transaction: 'all' })
  } finally {
    await source.destroy()
  }
}

type Ask = <Row>(statement: string) => Promise<Row[]>

/** It ends with the connection. */
async function takeMigrationLock(ask: Ask, logger: Logger): Promise<void> {
  const lock = "SELECT GET_LOCK(CONCAT('notewarden:', LEFT(DATABASE(), 50)), 10) AS locked"
  while ((await ask<{ locked: number | null }>(lock))[0]?.locked !== 1) {
    logger.info('Waiting for another process to finish upgrading the database.')
  }
}

/** Under a lock that every process on this database respects. On one server, all of it takes a single connection. */
export async function migrateMysql(
  settings: Settings,
  schemas: readonly Schema[],
  logger: Logger,
  beforeCreating: () => void,
): Promise<void> {
  const target = mysqlOptions(settings)
  const source = await openDataSource(settings, schemas)
  const all: Ask = (statement) => source.query(statement)
  const nodes = target.nodes && (await (await import('./galera-migration-lock')).connectToEachNode(target))
  try {
    const holders = nodes?.length ? nodes : [{ ask: all }]
    for (const { ask } of holders) await takeMigrationLock(ask, logger)
    const state = await checkSchema({ dialect: 'mysql', all }, schemas)
    if (state === 'empty') beforeCreating()
    if (state === 'behind') logger.info('Upgrading the database.')
    if (state !== 'current') await source.runMigrations({ transaction: 'all' })
  } finally {
    await source.destroy()
    await Promise.all(nodes?.map(({ close }) => close()) ?? [])
  }
}
