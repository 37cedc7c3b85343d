import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { Unavailable, sha256Hex } from '@notewarden/platform'
import type { Piscina } from 'piscina'
import type { BcryptTask } from './bcrypt-worker'

const MAX_THREADS = 4
const MAX_WAITING = 200
const IDLE_MILLISECONDS = 15_000

// bcrypt ignores everything after 72 bytes, so a longer password is digested first and its hash is marked.
const BCRYPT_INPUT_BYTES = 72
const DIGESTED = 'sha256:'

/** Hashes off the main thread, so that a sign-in never delays a sync. Idle threads end and return their memory. */
export class BcryptPool {
  private pool: Promise<Piscina<BcryptTask, string | boolean>> | undefined

  constructor(private readonly cost: number) {}

  async hash(password: string): Promise<string> {
    const isLong = Buffer.byteLength(password) > BCRYPT_INPUT_BYTES
    const hash = await this.run({ password: isLong ? sha256Hex(password) : password, cost: this.cost })
    return `${isLong ? DIGESTED : ''}${String(hash)}`
  }

  /** Without a hash, takes as long as with one and says no. */
  async matches(password: string, hash: string | undefined): Promise<boolean> {
    const compared = hash ?? `$2b$${String(this.cost).padStart(2, '0')}$${'.'.repeat(53)}`
    const task = compared.startsWith(DIGESTED)
      ? { password: sha256Hex(password), hash: compared.slice(DIGESTED.length) }
      : { password, hash: compared }
    return (await this.run(task)) === true && hash !== undefined
  }

  private async run(task: BcryptTask): Promise<string | boolean> {
    this.pool ??= import('piscina').then(
      ({ Piscina }) =>
        new Piscina({
          filename: join(__dirname, 'bcrypt-worker.js'),
          minThreads: 0,
          maxThreads: Math.min(Math.max(availableParallelism() - 1, 1), MAX_THREADS),
          idleTimeout: IDLE_MILLISECONDS,
          recordTiming: false,
        }),
    )
    const pool = await this.pool
    if (pool.queueSize >= MAX_WAITING) throw new Unavailable('Too many people are signing in. Try again in a moment.')
    return pool.run(task)
  }
}
