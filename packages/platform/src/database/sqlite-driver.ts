// The one module that knows SQLite's driver. There are two versions of it: 13 ships its binaries, and 12 is compiled
// for the machines that 13 does not serve. Both are optional packages, so that an install without a compiler
// goes through.
import { createRequire } from 'node:module'
import type BetterSqlite3 from 'better-sqlite3'
import { OperatorError } from '../operator-error'

export type SqliteHandle = BetterSqlite3.Database
export type SqliteStatement<Values extends unknown[] = unknown[], Row = unknown> = BetterSqlite3.Statement<Values, Row>
type Driver = typeof BetterSqlite3

/** Node.js has it from 22.14. On an earlier one, version 13 does not throw: it crashes the process. */
const NODE_API_OF_VERSION_13 = 10

let driver: Driver | undefined

function tryDriver(name: string): Driver | undefined {
  try {
    const Candidate = createRequire(__filename)(name) as Driver
    // The binary is loaded only now. It may be missing, or made for another Node.js or C library.
    new Candidate(':memory:').close()
    return Candidate
  } catch {
    return undefined
  }
}

export function loadSqliteDriver(): Driver {
  if (Number(process.versions.napi) >= NODE_API_OF_VERSION_13) driver ??= tryDriver('better-sqlite3-13')
  driver ??= tryDriver('better-sqlite3')
  if (driver !== undefined) return driver
  throw new OperatorError(
    'SQLite is not built for this Node.js: install again under Node.js 24, for which it comes ready-made, or compile it as docs/installing.md describes.',
  )
}

export function openSqliteFile(path: string, options?: BetterSqlite3.Options): SqliteHandle {
  const Database = loadSqliteDriver()
  return new Database(path, options)
}

export function typeOrmSqliteOptions(path: string): { type: 'better-sqlite3'; database: string; driver: Driver } {
  return { type: 'better-sqlite3', database: path, driver: loadSqliteDriver() }
}
