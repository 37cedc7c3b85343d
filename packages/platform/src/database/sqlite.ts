import { openSqliteFile } from './sqlite-driver'
import type { Database, Reader, StatementLog } from './database'
import { SqliteConnection, toReader } from './sqlite-connection'
import { SqliteWriteQueue } from './sqlite-write-queue'

const MAX_ROW_BYTES = 1_000_000_000
const PAGE_CACHE_KIB = 8192
/** Also the most that a commit has left to write: what does not fit goes to the log earlier, between statements. */
const WRITER_CACHE_KIB = 2048
const WAL_BYTES_KEPT = 32 * 1024 * 1024

/** Looks into a database without changing it. */
export async function inspectSqlite<Result>(
  path: string,
  inspect: (reader: Reader) => Promise<Result>,
): Promise<Result> {
  const handle = openSqliteFile(path, { fileMustExist: true })
  try {
    // A connection opened read-only cannot roll back what a crash left half written.
    handle.pragma('query_only = ON')
    return await inspect(toReader(new SqliteConnection(handle, undefined)))
  } finally {
    handle.close()
  }
}

/** Writes share one connection. Reads have their own, so they never see a write that may still be rolled back. */
export function openSqlite(path: string, log?: StatementLog): Database {
  const writer = new SqliteConnection(openSqliteFile(path), log)
  writer.handle.pragma('journal_mode = WAL')
  writer.handle.pragma('synchronous = FULL')
  writer.handle.pragma(`journal_size_limit = ${WAL_BYTES_KEPT}`)
  writer.handle.pragma(`cache_size = -${WRITER_CACHE_KIB}`)
  // Savepoints keep their undo log here; the system's temporary folder may be small or read-only.
  writer.handle.pragma('temp_store = MEMORY')
  const reader = new SqliteConnection(openSqliteFile(path, { readonly: true }), log)
  reader.handle.pragma(`cache_size = -${PAGE_CACHE_KIB}`)
  const writes = new SqliteWriteQueue(writer)

  return {
    ...toReader(reader),
    replica: toReader(reader),
    maxRowBytes: MAX_ROW_BYTES,
    transaction: (work) => writes.add(work),
    async close() {
      await writes.idle()
      reader.handle.close()
      writer.handle.close()
    },
  }
}
