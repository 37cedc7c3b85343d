import { join } from 'node:path'
import type { DataSource, Logger as TypeOrmLogger } from 'typeorm'
import type { Settings } from '../settings/declarations'
import { toEntitySchema } from './entity'
import { toTypeOrmMigration, type Schema } from './migration'
import { mysqlOptions } from './mysql-target'
import { typeOrmSqliteOptions } from './sqlite-driver'

export const MIGRATIONS_TABLE = 'notewarden_migrations'

const ignore = (): void => undefined

/** TypeORM would print a failed migration, whatever its settings say. We report that ourselves. */
const SILENCE: TypeOrmLogger = {
  log: ignore,
  logMigration: ignore,
  logQuery: ignore,
  logQueryError: ignore,
  logQuerySlow: ignore,
  logSchemaBuild: ignore,
}

export function sqlitePath(settings: Settings): string {
  return join(settings.DATA_DIR, 'notewarden.sqlite')
}

/** Stands in for mysql2, so that TypeORM signs in as we do, and works in one session that we have set up. */
async function openOneConnectionDriver(settings: Settings): Promise<object> {
  const { connectMysql } = await import('./connector')
  const { hangUp } = await import('./mysql-connect')
  const connection = Object.assign(await connectMysql(mysqlOptions(settings)), { release: () => undefined })
  const pool = {
    getConnection: (done: (error: null, lent: object) => void) => done(null, connection),
    end: (done: () => void) => void hangUp(connection).then(done),
  }
  return { createPool: () => pool }
}

/** TypeORM is loaded here and only on demand: it adds a third to the memory and the start time of a process. */
export async function openDataSource(settings: Settings, schemas: readonly Schema[]): Promise<DataSource> {
  const { DataSource, EntitySchema } = await import('typeorm')
  const common = {
    entities: schemas.flatMap(({ entities }) =>
      entities.map((entity) => new EntitySchema(toEntitySchema(settings.DB_TYPE, entity))),
    ),
    migrations: schemas.flatMap(({ migrations }) => migrations.map(toTypeOrmMigration)),
    migrationsTableName: MIGRATIONS_TABLE,
    synchronize: false,
    logger: SILENCE,
  }
  if (settings.DB_TYPE === 'sqlite') {
    return new DataSource({ ...common, ...typeOrmSqliteOptions(sqlitePath(settings)) }).initialize()
  }
  const driver = await openOneConnectionDriver(settings)
  return new DataSource({ ...common, type: 'mysql', database: settings.DB_DATABASE, driver }).initialize()
}
