import { OFFICIAL_TABLES } from './official-tables'
import { DUMP_AGAIN, GIVE_A_SOURCE, Refusal, cutShort, excerpt } from './refusal'

const HEADER = /^-- ((MySQL|MariaDB) dump \d|Dump created by MySQL pump)/
const TRAILER = /^-- Dump (completed|end time)/
const FATAL_ERROR = /dump(\.exe)?"?: (Got err(or|no)|Couldn't|Error \d+)|<b>Fatal error<\/b>/
/** phpMyAdmin goes on after this. */
const UNREAD_TABLE = /^-- Error reading (?:data|structure) for table (?:\S+\.)?`?(\w+)/
const ANY_ERROR = /error|denied|not found|no such|unknown|usage:|not a tty|not running|not recognized/i

/** Gathers the signs that a dump did not run to its end. */
export class Completeness {
  locked = false
  keysDisabled = false
  inTransaction = false
  sawTable = false
  private sawHeader = false
  private awaitsTrailer = false
  private fatalError: string | undefined
  private anyError: string | undefined

  /** A line between statements: a comment, or something that the client or the shell printed. */
  readLine(line: string): void {
    if (HEADER.test(line)) {
      if (this.awaitsTrailer && this.sawTable) throw cutShort('a second dump begins before the first is complete')
      this.sawHeader = true
      this.awaitsTrailer = true
    } else if (TRAILER.test(line)) {
      this.awaitsTrailer = false
      // With --force a dump goes on after an error, which matters only if it cost a table that is needed.
      const words = this.fatalError?.split(/\W+/) ?? []
      if (!words.some((word) => OFFICIAL_TABLES.includes(word))) this.fatalError = undefined
    } else if (FATAL_ERROR.test(line) || OFFICIAL_TABLES.includes(UNREAD_TABLE.exec(line)?.[1] ?? '')) {
      this.fatalError ??= line
    } else if (!line.startsWith('--') && ANY_ERROR.test(line)) this.anyError ??= line
  }

  check(endsInStatement: boolean, mayLackTables: boolean): void {
    const error = this.fatalError ?? this.anyError
    if (!this.sawTable && error !== undefined) {
      throw new Refusal(`holds an error message and no data ("${excerpt(error)}"). ${DUMP_AGAIN}`)
    }
    if (this.fatalError !== undefined) throw cutShort(`it holds the error "${excerpt(this.fatalError)}"`)
    if (endsInStatement) throw cutShort('it ends in the middle of a statement')
    if (this.awaitsTrailer) throw cutShort('its last line, "-- Dump completed", is missing')
    if (this.locked || this.keysDisabled) throw cutShort('it ends in the middle of a table')
    if (this.inTransaction) throw cutShort('its closing COMMIT is missing')
    if (!this.sawTable && !this.sawHeader && !mayLackTables) {
      throw new Refusal(`holds no table: it is not a database dump, or it is cut short. ${GIVE_A_SOURCE}`)
    }
  }
}
