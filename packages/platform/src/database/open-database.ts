import { existsSync } from 'node:fs'
import { explainDatabaseError, isLastingRefusal } from '../database-faults'
import type { Logger } from '../logger'
import { OperatorError, errorCode, errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { waitFor } from '../wait-for'
import { MIGRATIONS_TABLE, sqlitePath } from './data-source'
import type { Database, StatementLog } from './database'
import { checkSchema, migrateMysql, migrateSqlite } from './migrate'
import type { Schema } from './migration'
import { reviewMysql } from './mysql-review'
import { describeMysqlPlace, eachNode, mysqlOptions } from './mysql-target'
import { refuseUnfinishedRestore } from './unfinished-restore'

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
    if (state !== 'current') await migrateSqlite(settings, schemas, state, logger)
    return openSqlite(path, log)
  } catch (error) {
    if (!errorCode(error)?.startsWith('SQLITE_')) throw error
    if (errorCode(error)?.startsWith('SQLITE_IOERR_SHM')) {
      throw new OperatorError(
        `The file system of ${path} cannot share memory, as on many network shares, or is full: put DATA_DIR on a local disk with room.`,
      )
    }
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
  const { openMysql } = await import('./mysql')
  const place = eachNode(mysqlOptions(settings)).map(describeMysqlPlace).join(', ')
  const database = await waitFor(`MySQL at ${place}`, 'DB_HOST and DB_PORT', logger, () =>
    openMysql(settings, logger, log).catch((error: unknown) => {
      throw isLastingRefusal(error) ? new OperatorError(explainDatabaseError(error)) : error
    }),
  )
  try {
    const findings = await reviewMysql(database, settings)
    const obstacle = findings.find(({ isFatal }) => isFatal)
    if (obstacle !== undefined) throw new OperatorError(obstacle.text)
    if ((await checkSchema(database, schemas)) !== 'current') {
      await migrateMysql(settings, schemas, logger, beforeCreating)
    }
    return database
  } catch (error) {
    await database.close()
    const explanation = explainDatabaseError(error)
    throw explanation === undefined ? error : new OperatorError(explanation)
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
