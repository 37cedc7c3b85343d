import { join } from 'node:path'
import type { DataSource } from 'typeorm'
import type { Settings } from '../settings/declarations'
import { toEntitySchema } from './entity'
import { toTypeOrmMigration, type Schema } from './migration'
import { typeOrmSqliteOptions } from './sqlite-driver'

export const MIGRATIONS_TABLE = 'notewarden_migrations'

export function sqlitePath(settings: Settings): string {
  return join(settings.DATA_DIR, 'notewarden.sqlite')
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
  }
  const source =
    settings.DB_TYPE === 'sqlite'
      ? new DataSource({ ...common, ...typeOrmSqliteOptions(sqlitePath(settings)) })
      : new DataSource({
          ...common,
          type: 'mysql',
          host: settings.DB_HOST,
          port: settings.DB_PORT,
          username: settings.DB_USERNAME,
          password: settings.DB_PASSWORD,
          database: settings.DB_DATABASE,
          charset: 'utf8mb4_bin',
        })
  return source.initialize()
}
