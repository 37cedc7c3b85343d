import { copyFileSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { cleanUp } from '../scratch'
import { SQLITE_FILE, useAsSqliteTemplate } from '../sqlite-template'
import { startServer } from '../test-server'

/** A real server migrates the first SQLite database, which is then the template for the others. */
export default async function makeSqliteTemplate(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'notewarden-template-'))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
  try {
    const server = await startServer()
    await server.stop()
    // Every server records its own secrets, and plans its own jobs.
    for (const table of ['secret_fingerprints', 'outbox', 'daily_statistics']) {
      await server.query(`DELETE FROM ${table}`)
    }
    copyFileSync(join(server.dataDir, SQLITE_FILE), join(folder, SQLITE_FILE))
    useAsSqliteTemplate(join(folder, SQLITE_FILE))
  } finally {
    await cleanUp()
  }
}
