import { open } from 'node:fs/promises'
import { join } from 'node:path'
import type { Piscina } from 'piscina'
import type { SqliteConnection } from './sqlite-connection'

const IDLE_MILLISECONDS = 5000
const LOG_PAGES = {
  /** SQLite's default. Writes go on meanwhile. */
  due: 1000,
  /** The log begins anew only after a checkpoint that no write has overtaken, so they wait for this one. */
  long: 5000,
  /** If no thread can be started, SQLite does it itself. */
  overdue: 10_000,
}

/**
 * A commit waits for the disk twice: for the log, and for copying a long log into the database. That would hold the
 * thread for as long as the disk likes, so the copying is done beside it. The commit itself is unchanged.
 */
export class Checkpoints {
  private pool: Promise<Piscina<string, number>> | undefined
  private running: Promise<void> | undefined
  /** A long read, such as a backup's, keeps pages from being copied. They are no reason to try again at once. */
  private leftOver = 0

  constructor(private readonly connection: SqliteConnection) {
    this.setOwnCheckpoint(LOG_PAGES.overdue)
  }

  /** Flushes what is in the log already. SQLite keeps no lock on this file that our closing it could drop. */
  async beforeLargeCommit(): Promise<void> {
    this.setOwnCheckpoint(0)
    const log = await open(`${this.connection.handle.name}-wal`, 'r+').catch(() => undefined)
    try {
      await log?.datasync()
    } finally {
      await log?.close()
    }
  }

  /** The next write waits for this. Reads never do. */
  async afterCommit(wasLarge: boolean): Promise<void> {
    const { pages, due } = this.readLog()
    if (due < this.leftOver) this.leftOver = 0
    if (wasLarge || (pages >= LOG_PAGES.long && this.leftOver === 0)) {
      await this.idle()
      await this.run()
      this.setOwnCheckpoint(LOG_PAGES.overdue)
    } else if (due - this.leftOver >= LOG_PAGES.due) {
      this.running ??= this.run().finally(() => (this.running = undefined))
    }
  }

  async idle(): Promise<void> {
    await this.running
  }

  private readLog(): { pages: number; due: number } {
    try {
      const [state] = this.connection.all<{ log: number; checkpointed: number }>('PRAGMA wal_checkpoint(NOOP)')
      const { log = 0, checkpointed = 0 } = state ?? {}
      return { pages: log, due: log - checkpointed }
    } catch {
      // The next write meets the same fault, and has someone to tell.
      return { pages: 0, due: 0 }
    }
  }

  private setOwnCheckpoint(pages: number): void {
    this.connection.handle.pragma(`wal_autocheckpoint = ${pages}`)
  }

  /** If this fails, a later commit does it. */
  private async run(): Promise<void> {
    const { due } = this.readLog()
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
    this.leftOver = await this.pool.then((pool) => pool.run(this.connection.handle.name)).catch(() => due)
  }
}
