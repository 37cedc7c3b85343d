import { existsSync } from 'node:fs'
import type { Logger } from '../logger'
import { OperatorError, errorCode, errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { waitFor } from '../wait-for'
import { MIGRATIONS_TABLE, sqlitePath } from './data-source'
import type { Database, StatementLog } from './database'
import { checkSchema, migrate } from './migrate'
import type { Schema } from './migration'
import { refuseUnfinishedRestore } from './unfinished-restore'

const MYSQL_REFUSALS: Record<string, string> = {
  ER_ACCESS_DENIED_ERROR: 'MySQL refuses the user or the password. Check DB_USERNAME and DB_PASSWORD.',
  ER_ACCESS_DENIED_NO_PASSWORD_ERROR: 'MySQL refuses the user. Check DB_USERNAME and DB_PASSWORD.',
  ER_HOST_NOT_PRIVILEGED: 'MySQL accepts no user from this host. Create DB_USERNAME for it.',
  ER_DBACCESS_DENIED_ERROR: 'The MySQL user may not use the database. Create DB_DATABASE and grant it to DB_USERNAME.',
  ER_BAD_DB_ERROR: 'The MySQL database does not exist. Create it, or correct DB_DATABASE.',
}

async function openMigratedSqlite(
  settings: Settings,
  schemas: readonly Schema[],
  logger: Logger,
  log: StatementLog,
  beforeCreating: () => void,
): Promise<Database> {
  const { openSqlite, inspectSqlite } = await import('./sqlite')
  const path = sqlitePath(settings)
  try {
    const state = existsSync(path) ? await inspectSqlite(path, (reader) => checkSchema(reader, schemas)) : 'empty'
    if (state === 'empty') beforeCreating()
    if (state !== 'current') await migrate(settings, schemas, state, logger)
    return openSqlite(path, log)
  } catch (error) {
    if (!errorCode(error)?.startsWith('SQLITE_')) throw error
    throw new OperatorError(`Cannot open ${path} (${errorMessage(error)}). Check its permissions, or restore a backup.`)
  }
}

async function openMigratedMysql(
  settings: Settings,
  schemas: readonly Schema[],
  logger: Logger,
  log: StatementLog,
  beforeCreating: () => void,
): Promise<Database> {
  const { openMysql, withMysqlLock } = await import('./mysql')
  const database = await waitFor(
    `MySQL at ${settings.DB_HOST}:${settings.DB_PORT}`,
    'DB_HOST and DB_PORT',
    logger,
    () =>
      openMysql(settings, logger, log).catch((error: Error) => {
        const refusal = MYSQL_REFUSALS[errorCode(error.cause) ?? '']
        throw refusal === undefined ? error : new OperatorError(refusal)
      }),
  )
  try {
    if ((await checkSchema(database, schemas)) === 'current') return database
    const onWait = (): unknown => logger.info('Waiting for another process to finish upgrading the database.')
    await withMysqlLock(settings, onWait, async () => {
      const state = await checkSchema(database, schemas)
      if (state === 'empty') beforeCreating()
      if (state !== 'current') await migrate(settings, schemas, state, logger)
    })
    return database
  } catch (error) {
    await database.close()
    if (errorCode(error) !== 'ER_TABLEACCESS_DENIED_ERROR') throw error
    throw new OperatorError(`MySQL says: ${errorMessage(error)}. Grant all privileges on DB_DATABASE to DB_USERNAME.`)
  }
}

/** Connects, and brings the schema up to date. Loads only the driver that the settings name. `beforeCreating` may throw. */
export function openDatabase(
  settings: Settings,
  schemas: readonly Schema[],
  logger: Logger,
  beforeCreating: () => void = () => undefined,
): Promise<Database> {
  refuseUnfinishedRestore(settings)
  const log: StatementLog = ['all', 'query'].includes(settings.DB_DEBUG_LEVEL) ? (sql) => logger.debug(sql) : undefined
  if (settings.DB_TYPE === 'sqlite') return openMigratedSqlite(settings, schemas, logger, log, beforeCreating)
  return openMigratedMysql(settings, schemas, logger, log, beforeCreating)
}

export async function pingDatabase(database: Database): Promise<void> {
  // A table, because SQLite answers `SELECT 1` without looking at its file.
  await database.get(`SELECT name FROM ${MIGRATIONS_TABLE} LIMIT 1`)
}

/** Leaves the schema as it is, for a command that runs beside a server of another release. */
export async function connectDatabase(settings: Settings, logger: Logger): Promise<Database> {
  if (settings.DB_TYPE === 'sqlite') return (await import('./sqlite')).openSqlite(sqlitePath(settings))
  return (await import('./mysql')).openMysql(settings, logger)
}
