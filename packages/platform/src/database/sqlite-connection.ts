import { type SqliteHandle, type SqliteStatement } from './sqlite-driver'
import { LRUCache } from 'lru-cache'
import { letOthersIn } from '../slices'
import { insertStatement, rowValues, type OnDuplicate, type Reader, type SqlValue, type StatementLog } from './database'
import type { Entity } from './entity'

type Statement = SqliteStatement<[unknown[]]>

// better-sqlite3 binds every number as a float, which SQLite turns back into an integer in these columns.
function bind(values: readonly SqlValue[]): unknown[] {
  return values.map((value) => (Array.isArray(value) ? JSON.stringify(value) : value))
}

const columnNames = new WeakMap<Statement, string[]>()

/** The driver takes twice as long to make the objects itself. */
function toRow<Row>(statement: Statement, cells: readonly unknown[]): Row {
  let names = columnNames.get(statement)
  if (names?.length !== cells.length) {
    names = statement.columns().map(({ name }) => name)
    columnNames.set(statement, names)
  }
  const row: Record<string, unknown> = {}
  names.forEach((name, index) => (row[name] = cells[index]))
  return row as Row
}

/** One connection with its prepared statements. */
export class SqliteConnection {
  /** On changes, ever. */
  readonly spent = { characters: 0, milliseconds: 0 }
  private readonly statements = new LRUCache<string, Statement>({ max: 300 })
  private readonly insertTexts = new Map<string, string>()

  constructor(
    readonly handle: SqliteHandle,
    private readonly log: StatementLog,
  ) {}

  all<Row>(statement: string, values: readonly SqlValue[] = []): Row[] {
    const prepared = this.prepare(statement)
    return (prepared.all(bind(values)) as unknown[][]).map((cells) => toRow<Row>(prepared, cells))
  }

  get<Row>(statement: string, values: readonly SqlValue[] = []): Row | undefined {
    const prepared = this.prepare(statement)
    const cells = prepared.get(bind(values)) as unknown[] | undefined
    return cells && toRow<Row>(prepared, cells)
  }

  run(statement: string, values: readonly SqlValue[] = []): number {
    return this.change(this.prepare(statement), bind(values))
  }

  async insert<Row>(entity: Entity<Row>, rows: readonly Row[], onDuplicate: OnDuplicate): Promise<void> {
    if (rows.length === 0) return
    const key = `${entity.table} ${onDuplicate}`
    const text = this.insertTexts.get(key) ?? insertStatement('sqlite', entity, 1, onDuplicate)
    this.insertTexts.set(key, text)
    const statement = this.prepare(text)
    for (const row of rows) {
      await letOthersIn()
      this.change(statement, rowValues(entity, row))
    }
  }

  private change(statement: Statement, values: unknown[]): number {
    const began = performance.now()
    const { changes } = statement.run(values)
    this.spent.milliseconds += performance.now() - began
    for (const value of values) if (typeof value === 'string') this.spent.characters += value.length
    return changes
  }

  private prepare(text: string): Statement {
    this.log?.(text)
    let statement = this.statements.get(text)
    if (statement === undefined) {
      // A list travels as one JSON value, so that one prepared statement serves every length.
      statement = this.handle.prepare<[unknown[]]>(text.replaceAll('IN (?)', 'IN (SELECT value FROM json_each(?))'))
      if (statement.reader) statement.raw()
      this.statements.set(text, statement)
    }
    return statement
  }
}

/** A statement holds the thread, so others get in between any two. Each one must be short by itself. */
export function toReader(connection: SqliteConnection): Reader {
  return {
    dialect: 'sqlite',
    async all(statement, values) {
      await letOthersIn()
      return connection.all(statement, values)
    },
    async get(statement, values) {
      await letOthersIn()
      return connection.get(statement, values)
    },
  }
}
