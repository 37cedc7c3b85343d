import type { MigrationInterface, QueryRunner } from 'typeorm'
import { toTableColumn, type AnyEntity, type ColumnKind, type Dialect } from './entity'

export interface TableDefinition extends AnyEntity {
  indexes?: Record<string, string[]>
  uniqueIndexes?: Record<string, string[]>
}

/** MySQL cannot roll back a change of schema, so each step can run again after a crash. */
export class SchemaEditor {
  private readonly dialect: Dialect

  constructor(private readonly runner: QueryRunner) {
    this.dialect = runner.dataSource.options.type === 'mysql' ? 'mysql' : 'sqlite'
  }

  async createTable({ table, primaryKey, columns, indexes = {}, uniqueIndexes = {} }: TableDefinition): Promise<void> {
    const { Table } = await import('typeorm')
    const toIndexes = (declared: Record<string, string[]>, isUnique: boolean) =>
      Object.entries(declared).map(([name, columnNames]) => ({ name: `${table}_${name}`, columnNames, isUnique }))
    const definition = new Table({
      name: table,
      // With the older formats, which a server may have as its default, a name is too long to be indexed.
      engine: 'InnoDB ROW_FORMAT=DYNAMIC',
      columns: Object.entries(columns).map(([name, kind]) => ({
        ...toTableColumn(this.dialect, name, kind),
        isPrimary: primaryKey.includes(name),
      })),
      indices: [...toIndexes(indexes, false), ...toIndexes(uniqueIndexes, true)],
    })
    await this.runner.createTable(definition, true)
  }

  /** In plain SQL, because TypeORM adds a column to a SQLite table by copying the table. */
  async addColumn(table: string, name: string, kind: ColumnKind & `${string}?`): Promise<void> {
    if (await this.runner.hasColumn(table, name)) return
    const { type, length, collation } = toTableColumn(this.dialect, name, kind)
    const definition = `${type}${length ? `(${length})` : ''}${collation ? ` COLLATE ${collation}` : ''}`
    await this.runner.query(`ALTER TABLE ${table} ADD COLUMN ${name} ${definition} NULL`)
  }

  async addIndex(table: string, name: string, columns: readonly string[]): Promise<void> {
    if (await this.hasIndex(table, name)) return
    await this.runner.query(`CREATE INDEX ${table}_${name} ON ${table} (${columns.join(', ')})`)
  }

  async dropIndex(table: string, name: string): Promise<void> {
    if (!(await this.hasIndex(table, name))) return
    await this.runner.query(`DROP INDEX ${table}_${name} ${this.dialect === 'mysql' ? `ON ${table}` : ''}`)
  }

  /** For filling what was added. It must do no harm when it runs again. */
  async run(statement: string): Promise<void> {
    await this.runner.query(statement)
  }

  private async hasIndex(table: string, name: string): Promise<boolean> {
    const statement =
      this.dialect === 'sqlite'
        ? 'SELECT 1 FROM sqlite_master WHERE tbl_name = ? AND name = ?'
        : 'SELECT 1 FROM information_schema.statistics WHERE table_schema = DATABASE() AND table_name = ? AND index_name = ?'
    return ((await this.runner.query(statement, [table, `${table}_${name}`])) as unknown[]).length > 0
  }
}

/** Once released, a migration is never edited. */
export interface Migration {
  /** Ends in a time in milliseconds, by which TypeORM orders the migrations. */
  name: string
  up(schema: SchemaEditor): Promise<void>
}

/** What one owner keeps in the database. */
export interface Schema {
  entities: readonly AnyEntity[]
  migrations: readonly Migration[]
}

export function toTypeOrmMigration(migration: Migration): new () => MigrationInterface {
  return class implements MigrationInterface {
    readonly name = migration.name

    up(runner: QueryRunner): Promise<void> {
      return migration.up(new SchemaEditor(runner))
    }

    down(): Promise<void> {
      return Promise.reject(new Error('Migrations only go forward. Restore a backup to go back.'))
    }
  }
}
