import { Completeness } from './completeness'
import { Refusal } from './refusal'
import { END, STARVED, Scanner } from './scanner'
import type { Staging, Value } from './staging'
import { readValue, type Charset } from './values'

const PREVIEW_BYTES = 64
const MAX_VALUES = 4096

/** What may stand before a statement on its line: a prompt, a byte order mark, or an empty statement. */
const PREFIX = /^(Enter password:|\xef\xbb\xbf|;)/
const SKIPPED_STATEMENT =
  /^(set|drop|alter|create|start|begin|commit|flush|change|stop|truncate|grant|analyze|delete)[\s;]/i
const NOT_A_COLUMN = ['primary', 'key', 'unique', 'index', 'constraint', 'foreign', 'fulltext', 'spatial', 'check']

/** The one blob of the official schema, for a dump that does not give the types. */
const KNOWN_BLOB = 'credential_public_key'

interface Insert {
  charsets: Charset[]
  write(row: Value[]): void
}

/** Reads a dump as data. Each step changes state only after its last read, because it may be started again. */
class DumpReader {
  private readonly scanner = new Scanner()
  private readonly completeness = new Completeness()
  private readonly blobColumns = new Map<string, string[]>()
  private charset: Charset = 'utf8'
  private insert: Insert | 'unwanted' | undefined
  private inRoutine = false
  private retryAt = 0

  constructor(
    private readonly staging: Staging,
    private database: string,
  ) {}

  push(chunk: Buffer): void {
    this.scanner.append(chunk)
    if (this.scanner.unread < this.retryAt) return
    this.readPieces()
    // Waiting for half as much again keeps the time linear however long a piece is.
    this.retryAt = this.scanner.unread * 1.5
  }

  end(isPart: boolean): void {
    this.scanner.ended = true
    this.readPieces()
    this.completeness.check(this.scanner.unread > 0 || this.insert !== undefined || this.inRoutine, isPart)
  }

  private readPieces(): void {
    const { scanner } = this
    let start = scanner.at
    try {
      for (; scanner.peek() !== END; start = scanner.at) {
        if (this.insert === undefined) this.readStatement()
        else this.readRow(this.insert)
      }
    } catch (error) {
      if (error !== STARVED) throw error
      scanner.at = start
    }
  }

  private readStatement(): void {
    const { scanner, completeness } = this
    scanner.skipBlanks()
    const from = scanner.at
    const start = scanner.preview(PREVIEW_BYTES)
    const prefix = PREFIX.exec(start)
    // Triggers and procedures hold statements that are not data.
    if (/^delimiter\s/i.test(start)) this.inRoutine = !/^delimiter\s+;$/i.test(scanner.line())
    else if (this.inRoutine) scanner.line()
    else if (prefix) scanner.at += prefix[0].length
    else if (/^(insert|replace)\s/i.test(start)) this.readInsertHead()
    else if (/^create\s+(or replace\s+)?table\s/i.test(start)) this.readCreateTable()
    else if (/^use\s*([`"]|\s[^\s;]+\s*;)/i.test(start)) this.readUse()
    else if (/^(un)?lock\s+tables?\b/i.test(start)) {
      scanner.skipUntil(';')
      completeness.locked = /^lock/i.test(start)
    } else if (scanner.skipBlockComment()) this.noteSetting(scanner.since(from))
    else if (SKIPPED_STATEMENT.test(start)) {
      scanner.skipUntil(';')
      this.noteSetting(scanner.since(from))
    } else {
      const line = scanner.line()
      // A statement that was cut within its first words looks like a stray line.
      const isStump = scanner.unread === 0 && ['INSERT', 'REPLACE', 'CREATE'].some((word) => word.startsWith(line))
      if (scanner.ended && line !== '' && isStump) throw STARVED
      // Rows outside a statement would otherwise be lost without a word.
      if (completeness.sawTable && /^\(['\d]|'\)[,;]$/.test(line)) throw scanner.damaged('the start of a statement')
      completeness.readLine(line)
    }
  }

  private noteSetting(statement: string): void {
    const keys = /(DIS|EN)ABLE KEYS/.exec(statement)?.[1]
    if (keys !== undefined) this.completeness.keysDisabled = keys === 'DIS'
    if (/^(start transaction|begin|commit)\b/i.test(statement)) this.completeness.inTransaction = !/^c/i.test(statement)
    const name = /SET NAMES '?(\w+)/i.exec(statement)?.[1]
    if (name !== undefined) this.charset = name === 'latin1' ? 'latin1' : 'utf8'
  }

  private readUse(): void {
    this.scanner.word()
    const database = this.scanner.name()
    this.scanner.expect(';')
    this.database = database
  }

  private readTableName(): [database: string, table: string] {
    const first = this.scanner.name()
    return this.scanner.take('.') ? [first, this.scanner.name().toLowerCase()] : [this.database, first.toLowerCase()]
  }

  private readList(readEntry: (index: number) => void): void {
    this.scanner.expect('(')
    let index = 0
    do {
      readEntry(index)
      index++
    } while (index < MAX_VALUES && this.scanner.take(','))
    this.scanner.expect(')')
  }

  private readCreateTable(): void {
    const { scanner, staging } = this
    scanner.skipWords(['create', 'or', 'replace', 'table', 'if', 'not', 'exists'])
    const [database, table] = this.readTableName()
    const wanted = staging.meet(database, table)
    const columns: string[] = []
    const blobs: string[] = []
    if (wanted) {
      this.readList(() => {
        const isQuoted = scanner.seesQuotedName()
        const name = scanner.name().toLowerCase()
        if (isQuoted || !NOT_A_COLUMN.includes(name)) columns.push(name)
        if (/blob$|binary$/.test(scanner.word())) blobs.push(name)
        scanner.skipUntil(',)')
      })
    }
    scanner.skipUntil(';')
    this.completeness.sawTable = true
    if (!wanted) return
    staging.define(database, table, columns)
    this.blobColumns.set(`${database}.${table}`, blobs)
  }

  private readInsertHead(): void {
    const { scanner, staging } = this
    scanner.skipWords(['insert', 'replace', 'ignore', 'delayed', 'low_priority', 'into'])
    const [database, table] = this.readTableName()
    const named: string[] = []
    if (scanner.sees('(')) this.readList(() => named.push(scanner.name().toLowerCase()))
    if (!/^values?$/.test(scanner.word())) throw scanner.damaged('VALUES')
    this.completeness.sawTable = true
    this.insert = 'unwanted'
    if (!staging.meet(database, table)) return

    const columns = named.length > 0 ? named : staging.columnsOf(database, table)
    if (columns === undefined) {
      throw new Refusal(
        `does not name the columns of the table ${table}. Make the dump again without --no-create-info.`,
      )
    }
    const blobs = this.blobColumns.get(`${database}.${table}`) ?? [KNOWN_BLOB]
    const charsets = columns.map((column) => (blobs.includes(column) ? 'binary' : this.charset))
    this.insert = { charsets, write: staging.writer(database, table, columns) }
  }

  private readRow(insert: Insert | 'unwanted'): void {
    const { scanner } = this
    const row: Value[] = []
    if (insert === 'unwanted') scanner.skipUntil(',;')
    else this.readList((index) => row.push(readValue(scanner, insert.charsets[index] ?? 'utf8')))
    if (!scanner.take(',')) {
      // ON DUPLICATE KEY UPDATE
      if (scanner.sees('O') || scanner.sees('o')) scanner.skipUntil(';')
      scanner.expect(';')
      this.insert = undefined
    }
    if (insert !== 'unwanted') insert.write(row)
  }
}

/** `partOf` is the database, for one of the files of a dump that has one for each table. */
export async function readDump(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  staging: Staging,
  partOf?: string,
): Promise<void> {
  const reader = new DumpReader(staging, partOf ?? '')
  for await (const chunk of chunks) reader.push(chunk)
  reader.end(partOf !== undefined)
}
