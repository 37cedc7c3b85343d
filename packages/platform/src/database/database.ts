import type { Dialect, Entity } from './entity'

/** A list goes with `IN (?)`, and may be empty. */
export type SqlValue = string | number | null | readonly string[]

/** `add` is for a table of counts: each column but the key grows by the new row's value. */
export type OnDuplicate = 'fail' | 'keep' | 'replace' | 'add'

export interface Reader {
  readonly dialect: Dialect
  all<Row>(statement: string, values?: readonly SqlValue[]): Promise<Row[]>
  get<Row>(statement: string, values?: readonly SqlValue[]): Promise<Row | undefined>
}

export interface Transaction extends Reader {
  /** Appended to a SELECT of one table that includes its primary key, locks the rows until the commit. */
  readonly forUpdate: string
  /** Resolves to the number of rows matched. */
  run(statement: string, values?: readonly SqlValue[]): Promise<number>
  insert<Row>(entity: Entity<Row>, rows: readonly Row[], onDuplicate?: OnDuplicate): Promise<void>
  afterCommit(action: () => void): void
}

export interface ClusterNode {
  name: string
  /** Whether it answers, and belongs to the cluster that has the data. */
  isUp: boolean
}

/** Reads outside a transaction see committed rows only. */
export interface Database extends Reader {
  /** The most bytes that one row may hold. */
  readonly maxRowBytes: number
  /**
   * For reads that can bear lag, which an access check or a sync never can. The primary answers when there is no
   * replica, when it fails, and when `get` finds no row there.
   */
  readonly replica: Reader
  /**
   * Resolves once the changes are on disk. `work` runs again after a deadlock or a race for one key, and on SQLite
   * every other write waits for it: so it must wait for nothing but the database, and change nothing else.
   */
  transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result>
  /** Those that DB_HOST lists, as this process last saw them. Undefined for a single server. */
  clusterNodes?(): ClusterNode[] | undefined
  close(): Promise<void>
}

export type StatementLog = ((statement: string) => void) | undefined

export function insertStatement<Row>(
  dialect: Dialect,
  entity: Entity<Row>,
  rowCount: number,
  onDuplicate: OnDuplicate,
): string {
  const columns = Object.keys(entity.columns)
  const tuples = Array<string>(rowCount).fill(`(${columns.map(() => '?').join(', ')})`)
  const insert = `INSERT INTO ${entity.table} (${columns.join(', ')}) VALUES ${tuples.join(', ')}`
  if (onDuplicate === 'fail') return insert

  const keys: readonly string[] = entity.primaryKey
  const changed = onDuplicate === 'keep' ? [] : columns.filter((column) => !keys.includes(column))
  const changes = changed.map((column) => {
    const given = dialect === 'mysql' ? `VALUES(${column})` : `excluded.${column}`
    return `${column} = ${onDuplicate === 'add' ? `${column} + ${given}` : given}`
  })
  if (dialect === 'mysql') return `${insert} ON DUPLICATE KEY UPDATE ${changes.join(', ') || `${keys[0]} = ${keys[0]}`}`
  if (changes.length === 0) return `${insert} ON CONFLICT DO NOTHING`
  return `${insert} ON CONFLICT (${keys.join(', ')}) DO UPDATE SET ${changes.join(', ')}`
}

export function rowValues<Row>(entity: Entity<Row>, row: Row): SqlValue[] {
  return Object.keys(entity.columns).map((column) => (row[column as keyof Row] ?? null) as SqlValue)
}
