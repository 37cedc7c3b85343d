import type { EntitySchemaOptions, TableColumnOptions } from 'typeorm'

export type Dialect = 'sqlite' | 'mysql'

type BaseKind = 'uuid' | 'name' | 'text' | 'integer'

/** `name` holds 255 characters and can be indexed; `text` holds 16 MiB; `integer` has 64 bits. `?` allows NULL. */
export type ColumnKind = BaseKind | `${BaseKind}?`

/** A table as it is today. Migrations say how it came to be, and a test holds the two together. */
export interface Entity<Row> {
  table: string
  primaryKey: readonly (keyof Row & string)[]
  columns: { readonly [Column in keyof Row]-?: ColumnKind }
}

export interface AnyEntity {
  table: string
  primaryKey: readonly string[]
  columns: Readonly<Record<string, ColumnKind>>
}

type ColumnType = {
  type: 'varchar' | 'text' | 'mediumtext' | 'bigint'
  length?: string
  charset?: string
  collation?: string
}

function columnType(dialect: Dialect, kind: ColumnKind): ColumnType {
  if (kind.startsWith('integer')) return { type: 'bigint' }
  if (dialect === 'sqlite') return { type: 'text' }
  const exactText = { charset: 'utf8mb4', collation: 'utf8mb4_bin' }
  if (kind.startsWith('text')) return { type: 'mediumtext', ...exactText }
  return { type: 'varchar', length: kind.startsWith('uuid') ? '36' : '255', ...exactText }
}

export function toTableColumn(dialect: Dialect, name: string, kind: ColumnKind): TableColumnOptions {
  return { name, ...columnType(dialect, kind), isNullable: kind.endsWith('?') }
}

export function toEntitySchema(dialect: Dialect, entity: AnyEntity): EntitySchemaOptions<Record<string, unknown>> {
  const columns = Object.entries(entity.columns).map(
    ([name, kind]) =>
      [
        name,
        { ...columnType(dialect, kind), nullable: kind.endsWith('?'), primary: entity.primaryKey.includes(name) },
      ] as const,
  )
  return { name: entity.table, tableName: entity.table, columns: Object.fromEntries(columns) }
}
