// The driver's own pool fails a request when the server allows no further connection, although others are open.
import { isConnectionLimit } from '../database-faults'
import { Unavailable } from '../http/wire/errors'
import { CROWDED_PATIENCE_MILLISECONDS, type Connector } from './connector'
import { hangUp } from './mysql-connect'
import { MysqlConnection, databaseUnavailable, type StatementOptions } from './mysql-connection'

/** Firewalls and proxies forget a connection that is silent for some minutes, and tell neither end. */
const IDLE_MILLISECONDS = 45_000
/** Where connections are scarce, another part or a backup may be waiting for this one's place. */
const SCARCE_IDLE_MILLISECONDS = 100
const SCARCE_LIFE_MILLISECONDS = 2000
const RETRY_MILLISECONDS = 40
const MAX_FAILOVERS = 3

export interface PoolOptions extends StatementOptions {
  size: number
  /** How many connections all the processes of the installation may want at once. */
  wantedInAll: number
  onRefused?: (error: unknown) => void
}

interface Waiter {
  since: number
  resolve(connection: MysqlConnection): void
  reject(error: Error): void
}

interface Limits {
  ofUser: number
  ofServer: number
}

export class MysqlPool {
  private readonly openedAt = new Map<MysqlConnection, number>()
  /** The one that was used last comes last. */
  private idle: { connection: MysqlConnection; since: number }[] = []
  private readonly waiters: Waiter[] = []
  private opening = 0
  private isScarce: boolean | undefined
  private refusal: { at: number; error: unknown } | undefined
  private timer: NodeJS.Timeout | undefined
  private isClosed = false

  constructor(
    readonly connector: Connector,
    private readonly options: PoolOptions,
  ) {}

  /** In a cluster, work that lost its node before it committed runs again on another. */
  async use<Result>(work: (connection: MysqlConnection) => Promise<Result>): Promise<Result> {
    for (let failovers = 0; ; failovers++) {
      const connection = this.takeIdle() ?? (await this.waitInLine())
      try {
        return await work(connection)
      } catch (error) {
        const mayRepeat = error instanceof Unavailable && connection.isBroken && !connection.isInDoubt
        if (!mayRepeat || failovers === MAX_FAILOVERS) throw error
        if (!(await this.connector.recover?.(connection.driver))) throw error
      } finally {
        this.release(connection)
      }
    }
  }

  /** A connection that is in use closes when its work is done. */
  async close(): Promise<void> {
    this.isClosed = true
    clearTimeout(this.timer)
    this.failWaiters(new Error('the pool is closed'))
    await Promise.all(this.idle.splice(0).map(({ connection }) => this.retire(connection)))
    await this.connector.close?.()
  }

  private isFit({ isBroken, driver }: MysqlConnection): boolean {
    return !isBroken && !this.connector.isOutdated?.(driver)
  }

  private takeIdle(): MysqlConnection | undefined {
    for (let entry = this.idle.pop(); entry !== undefined; entry = this.idle.pop()) {
      if (this.isFit(entry.connection)) return entry.connection
      void this.retire(entry.connection)
    }
    return undefined
  }

  private waitInLine(): Promise<MysqlConnection> {
    if (this.isClosed) return Promise.reject(databaseUnavailable(new Error('the pool is closed')))
    return new Promise((resolve, reject) => {
      this.waiters.push({ since: performance.now(), resolve, reject })
      this.openForWaiters()
    })
  }

  private release(connection: MysqlConnection): void {
    const now = performance.now()
    // Without this, one busy part would keep all the connections from the others.
    const hasHadItsTurn = this.isScarce && now - (this.openedAt.get(connection) ?? 0) > SCARCE_LIFE_MILLISECONDS
    if (!this.isFit(connection) || this.isClosed || hasHadItsTurn) {
      void this.retire(connection)
      if (hasHadItsTurn) this.refusal = { at: now, error: this.refusal?.error }
      this.openForWaiters()
      return
    }
    const waiter = this.waiters.shift()
    if (waiter !== undefined) waiter.resolve(connection)
    else this.idle.push({ connection, since: now })
    this.planTidying()
  }

  private async retire(connection: MysqlConnection): Promise<void> {
    this.openedAt.delete(connection)
    if (connection.isBroken) connection.discard()
    else await hangUp(connection.driver)
  }

  private openForWaiters(): void {
    const sinceRefusal = performance.now() - (this.refusal?.at ?? -Infinity)
    // After a refusal, one attempt at a time finds out whether there is room again.
    const wanted = Math.min(this.waiters.length, sinceRefusal < SCARCE_LIFE_MILLISECONDS ? 1 : Infinity)
    const mayTry = sinceRefusal >= RETRY_MILLISECONDS
    while (mayTry && this.opening < wanted && this.openedAt.size + this.opening < this.options.size) void this.open()
    this.planTidying()
  }

  private async open(): Promise<void> {
    this.opening++
    let connection: MysqlConnection | undefined
    try {
      connection = new MysqlConnection(await this.connector.connect(), this.options)
      this.isScarce ??= await this.hasLowLimit(connection)
      this.openedAt.set(connection, performance.now())
      this.release(connection)
    } catch (error) {
      connection?.discard()
      this.noteFailure(error)
    } finally {
      this.opening--
      this.openForWaiters()
    }
  }

  private async hasLowLimit(connection: MysqlConnection): Promise<boolean> {
    const statement = 'SELECT @@max_user_connections AS ofUser, @@max_connections AS ofServer'
    const [limits] = await connection.query<Limits[]>(statement)
    return Object.values(limits ?? {}).some((limit) => Number(limit) > 0 && Number(limit) < this.options.wantedInAll)
  }

  private noteFailure(error: unknown): void {
    if (!isConnectionLimit(error)) {
      this.failWaiters(error)
      return
    }
    if (this.refusal?.error === undefined) this.options.onRefused?.(error)
    this.refusal = { at: performance.now(), error }
    this.isScarce = true
  }

  private failWaiters(cause: unknown): void {
    for (const waiter of this.waiters.splice(0)) waiter.reject(databaseUnavailable(cause))
  }

  private planTidying(): void {
    if (this.timer !== undefined || this.isClosed || this.idle.length + this.waiters.length === 0) return
    this.timer = setTimeout(() => this.tidy(), this.isScarce === false ? 1000 : RETRY_MILLISECONDS)
  }

  /** Closes the connections that have been idle, and ends the waits that have lasted, for too long. */
  private tidy(): void {
    this.timer = undefined
    const now = performance.now()
    const oldest = now - (this.isScarce ? SCARCE_IDLE_MILLISECONDS : IDLE_MILLISECONDS)
    for (const { connection, since } of this.idle) if (since < oldest) void this.retire(connection)
    this.idle = this.idle.filter(({ since }) => since >= oldest)
    while (now - (this.waiters[0]?.since ?? now) > CROWDED_PATIENCE_MILLISECONDS) {
      const cause = this.refusal?.error ?? new Error('no connection came free in time, so raise DB_POOL_SIZE')
      this.waiters.shift()?.reject(databaseUnavailable(cause))
    }
    this.openForWaiters()
  }
}
