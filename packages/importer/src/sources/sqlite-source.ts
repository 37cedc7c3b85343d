import { existsSync, realpathSync, statSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { openSqliteFile } from '@notewarden/platform/sqlite'
import { errorCode } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import { readChunks, readHead } from './files'
import { OWN_TABLE, looksOfficial } from './official-tables'
import { Refusal, ownDatabase } from './refusal'

const HEADER_BYTES = 100
const SUFFIXES = ['', '-wal', '-journal']
const COPY_AGAIN = 'Stop the old server, and copy its whole database folder again.'

function fingerprint(path: string): string {
  const states = SUFFIXES.map((suffix) => statSync(path + suffix, { bigint: true, throwIfNoEntry: false }))
  return states.map((state) => `${state?.ino} ${state?.size} ${state?.mtimeNs}`).join()
}

/** SQLite would read the missing part as zeros, which its check does not always notice. */
async function isCutShort(path: string): Promise<boolean> {
  const header = await readHead(path, HEADER_BYTES)
  const { size } = statSync(path)
  if (header.length < HEADER_BYTES) return true
  const pageBytes = header.readUInt16BE(16) === 1 ? 65_536 : header.readUInt16BE(16)
  const countIsValid = header.readUInt32BE(24) === header.readUInt32BE(92)
  return size % pageBytes > 0 || (countIsValid && size < header.readUInt32BE(28) * pageBytes)
}

function check(path: string): void {
  const damaged = new Refusal(`is a damaged SQLite database. ${COPY_AGAIN}`)
  const handle = openSqliteFile(path, { fileMustExist: true })
  try {
    if (handle.pragma('quick_check(1)', { simple: true }) !== 'ok') throw damaged
    const tables = handle.prepare<[], string>("SELECT name FROM sqlite_master WHERE type = 'table'").pluck().all()
    if (tables.includes(OWN_TABLE)) throw ownDatabase()
    if (tables.length === 0) throw new Refusal(`has no tables, so its -wal file seems to be missing. ${COPY_AGAIN}`)
    const columns = handle.prepare<[], string>("SELECT name FROM pragma_table_info('users')").pluck().all()
    if (!looksOfficial('users', columns)) {
      throw new Refusal("is a SQLite database without the official `users` table. Give the home server's data folder.")
    }
  } catch (error) {
    throw /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(errorCode(error) ?? '') ? damaged : error
  } finally {
    handle.close()
  }
}

/** Only the copy is opened, since SQLite rewrites a database that has a -wal file even to read it. */
export async function copySqlite(source: string, target: string, progress: Progress): Promise<void> {
  const original = realpathSync(source)
  const before = fingerprint(original)
  const suffixes = SUFFIXES.filter((suffix) => existsSync(original + suffix))
  const bytes = suffixes.reduce((sum, suffix) => sum + statSync(original + suffix).size, 0)
  progress.begin('Copying the database', bytes)
  for (const suffix of suffixes) {
    await writeFile(target + suffix, readChunks(original + suffix, progress), { mode: 0o600 })
  }
  if (fingerprint(original) !== before) {
    throw new Refusal('changed while it was read. Stop the old server, and try again.')
  }
  if (await isCutShort(target)) throw new Refusal(`is a SQLite database that is cut short. ${COPY_AGAIN}`)
  check(target)
}
