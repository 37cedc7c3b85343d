import { open } from 'node:fs/promises'
import { join } from 'node:path'
import type { Piscina } from 'piscina'
import type { SqliteHandle } from './sqlite-driver'

const IDLE_MILLISECONDS = 5000
/** SQLite's default. */
const CHECKPOINT_PAGES = 1000

/**
 * A commit waits for the disk twice: for the log, and for copying a long log into the database. After megabytes that
 * would hold the thread for as long as the disk likes, so most of both is done beside it. The commit itself is unchanged.
 */
export class LargeCommits {
  private pool: Promise<Piscina<string, void>> | undefined

  constructor(private readonly handle: SqliteHandle) {}

  /** SQLite keeps no lock on this file that our closing it could drop. */
  async prepare(): Promise<void> {
    this.handle.pragma('wal_autocheckpoint = 0')
    const log = await open(`${this.handle.name}-wal`, 'r+').catch(() => undefined)
    try {
      await log?.datasync()
    } finally {
      await log?.close()
    }
  }

  /** If this fails, a later commit does it. */
  async checkpoint(): Promise<void> {
    this.pool ??= import('piscina').then(
      ({ Piscina }) =>
        new Piscina({
          filename: join(__dirname, 'sqlite-checkpoint-worker.js'),
          minThreads: 0,
          maxThreads: 1,
          idleTimeout: IDLE_MILLISECONDS,
          recordTiming: false,
        }),
    )
    await this.pool.then((pool) => pool.run(this.handle.name)).catch(() => undefined)
    this.handle.pragma(`wal_autocheckpoint = ${CHECKPOINT_PAGES}`)
  }
}
