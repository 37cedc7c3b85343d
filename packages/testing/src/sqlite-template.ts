import { copyFileSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'

/** Jest's workers inherit the environment, and nothing else, from its global set-up. */
const VARIABLE = 'NOTEWARDEN_TEST_SQLITE'

export const SQLITE_FILE = 'notewarden.sqlite'

export function useAsSqliteTemplate(path: string): void {
  process.env[VARIABLE] = path
}

/** A database with its tables in place spares a server the loading of TypeORM. Outside Jest there is no template. */
export function copySqliteTemplate(dataDir: string): void {
  const template = process.env[VARIABLE]
  if (template === undefined) return
  mkdirSync(dataDir, { mode: 0o700 })
  copyFileSync(template, join(dataDir, SQLITE_FILE))
}
