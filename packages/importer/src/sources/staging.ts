import { openSqliteFile, type SqliteHandle, type SqliteStatement } from '@notewarden/platform/sqlite'
import { MORE_REVISIONS, OFFICIAL_TABLES, OWN_TABLE, REVISION_TABLES, looksOfficial } from './official-tables'
import { DUMP_AGAIN, Refusal, excerpt, ownDatabase } from './refusal'

export type Value = string | number | bigint | Buffer | null

/** SQLite holds 2,000 columns; an official table has about twenty. */
const MAX_COLUMNS = 1000
const MAX_TABLES = 10_000

interface Table {
  database: string
  name: string
  stagedAs: string
  columns: string[]
  rows: number
  /** False if only its rows made it known. */
  declared: boolean
  isOfSecondSource: boolean
}

const quoted = (name: string): string => `"${name.replaceAll('"', '""').replaceAll('\0', '?')}"`

/** Collects the tables of every database in a source, because only its end shows which are the official ones. */
export class Staging {
  private readonly handle: SqliteHandle
  private readonly tables = new Map<string, Table>()
  private readonly ownDatabases = new Set<string>()
  private readsRevisions = false
  private lastInsert: { sql: string; statement: SqliteStatement<[Value[]]> } | undefined

  constructor(path: string) {
    this.handle = openSqliteFile(path)
    // The file is thrown away after any failure, so it needs no journal.
    this.handle.unsafeMode()
    this.handle.exec('PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -4000; BEGIN')
  }

  /** Takes note of a table, and says whether its rows are wanted. */
  meet(database: string, name: string): boolean {
    if (this.readsRevisions) return REVISION_TABLES.includes(name)
    if (name === OWN_TABLE) this.ownDatabases.add(database)
    return OFFICIAL_TABLES.includes(name)
  }

  /** Starts the table afresh, as loading the dump would. */
  define(database: string, name: string, columns: string[], declared = true): Table {
    if (columns.length === 0 || columns.length > MAX_COLUMNS || new Set(columns).size < columns.length) {
      throw new Refusal(`is damaged: the columns of the table ${name} make no sense. ${DUMP_AGAIN}`)
    }
    if (this.tables.size >= MAX_TABLES) throw new Refusal('holds too many databases. Dump the official one alone.')
    const key = this.keyOf(database, name)
    const stagedAs = this.tables.get(key)?.stagedAs ?? `staged_${this.tables.size}`
    this.handle.exec(`DROP TABLE IF EXISTS ${stagedAs}; CREATE TABLE ${stagedAs} (${columns.map(quoted).join()})`)
    const table = { database, name, stagedAs, columns, rows: 0, declared, isOfSecondSource: this.readsRevisions }
    this.tables.set(key, table)
    return table
  }

  columnsOf(database: string, name: string): string[] | undefined {
    return this.tables.get(this.keyOf(database, name))?.columns
  }

  writer(database: string, name: string, columns: string[]): (row: Value[]) => void {
    const table = this.tables.get(this.keyOf(database, name)) ?? this.define(database, name, columns, false)
    if (columns.length > table.columns.length || columns.some((column) => !table.columns.includes(column))) {
      throw new Refusal(`is damaged: rows of the table ${name} name a column that it lacks. ${DUMP_AGAIN}`)
    }
    const sql = `INSERT INTO ${table.stagedAs} (${columns.map(quoted).join()}) VALUES (${columns.map(() => '?').join()})`
    if (this.lastInsert?.sql !== sql) this.lastInsert = { sql, statement: this.handle.prepare<[Value[]]>(sql) }
    const { statement } = this.lastInsert
    return (row) => {
      if (row.length !== columns.length) {
        throw new Refusal(
          `is damaged: a row of ${name} has ${row.length} values for ${columns.length} columns. ${DUMP_AGAIN}`,
        )
      }
      statement.run(row)
      table.rows++
    }
  }

  /** Of what `read` brings, only the revisions count. */
  async addRevisions(read: () => Promise<void>): Promise<void> {
    this.readsRevisions = true
    await read()
    if (
      ![...this.tables.values()].some((table) => table.isOfSecondSource && looksOfficial(table.name, table.columns))
    ) {
      throw new Refusal('has no `revisions` table. Give --revisions the dump of the revisions database.')
    }
  }

  /** Gives the official tables their names, and drops the others. */
  finish(): void {
    const chosen = this.choose()
    const more = this.chooseMoreRevisions(chosen)
    for (const table of this.tables.values()) {
      const { stagedAs } = table
      const name = table === more ? MORE_REVISIONS : table.name
      const isKept = table === more || chosen.includes(table)
      this.handle.exec(isKept ? `ALTER TABLE ${stagedAs} RENAME TO ${name}` : `DROP TABLE ${stagedAs}`)
    }
    this.handle.exec('COMMIT')
  }

  close(): void {
    this.handle.close()
  }

  private keyOf(database: string, name: string): string {
    return `${this.readsRevisions ? 'second' : 'first'} ${database}.${name}`
  }

  /** The second source's, or else those of a database without accounts in the same dump. */
  private chooseMoreRevisions(chosen: readonly Table[]): Table | undefined {
    const all = [...this.tables.values()]
    const withAccounts = all.filter(({ name }) => name === 'users').map(({ database }) => database)
    const unused = all.filter(
      (table) =>
        REVISION_TABLES.includes(table.name) &&
        table.rows > 0 &&
        looksOfficial(table.name, table.columns) &&
        !chosen.includes(table),
    )
    return (
      unused.find((table) => table.isOfSecondSource) ?? unused.find(({ database }) => !withAccounts.includes(database))
    )
  }

  private choose(): Table[] {
    const tables = [...this.tables.values()].filter(
      (table) => !table.isOfSecondSource && !this.ownDatabases.has(table.database),
    )
    const official = tables.filter((table) => looksOfficial(table.name, table.columns))
    const userTables = official.filter((table) => table.name === 'users')
    const users = onlyTableWithRows(userTables)
    if (users === undefined) throw this.whyNoAccounts(tables, official)

    // The official services can each have a database of their own.
    const installations = new Set(userTables.map((table) => table.database))
    const elsewhere = official.filter((table) => !installations.has(table.database))
    const chosen = OFFICIAL_TABLES.flatMap((name) => {
      const beside = tables.find((table) => table.name === name && table.database === users.database)
      if (beside?.rows) return beside
      const others = elsewhere.filter((table) => table.name === name)
      return onlyTableWithRows(others) ?? beside ?? others[0] ?? []
    })
    // A dump without CREATE TABLE does not mention an empty table, but then no revisions exist either.
    const hasItems = chosen.some((table) => table.name === 'items')
    if (!hasItems && chosen.some((table) => table.declared || table.name.includes('revisions'))) {
      throw new Refusal('has accounts but no `items` table. Give a dump of every table of every official database.')
    }
    return chosen
  }

  private whyNoAccounts(tables: Table[], official: Table[]): Refusal {
    if (official.length === 0) {
      if (this.ownDatabases.size > 0) return ownDatabase()
      return new Refusal(
        'has no `users` table of the official server: it is cut short, or another database. Check the name of the database.',
      )
    }
    if (!official.some((table) => table.name === 'users')) {
      return new Refusal(
        'has no `users` table: it is cut short, or only a part. Give a dump of every table of every official database.',
      )
    }
    if (tables.some((table) => table.name !== 'roles' && table.rows > 0)) {
      return new Refusal(`has no row in its \`users\` table, so it seems to be cut short. ${DUMP_AGAIN}`)
    }
    return new Refusal(
      'holds the schema only, and no account. Check the name of the database, and dump it without --no-data.',
    )
  }
}

function onlyTableWithRows(tables: Table[]): Table | undefined {
  const filled = tables.filter((table) => table.rows > 0)
  if (filled.length <= 1) return filled[0]
  const names = excerpt(filled.map((table) => table.database).join(', '))
  throw new Refusal(`holds more than one installation, in the databases ${names}. Dump only the one that you want.`)
}

export async function withStaging(path: string, fill: (staging: Staging) => Promise<void>): Promise<void> {
  const staging = new Staging(path)
  try {
    await fill(staging)
    staging.finish()
  } finally {
    staging.close()
  }
}
