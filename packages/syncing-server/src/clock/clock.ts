import { setTimeout as sleep } from 'node:timers/promises'
import {
  SECOND,
  nowMicros,
  refuseSession,
  toMillis,
  type Entity,
  type Reader,
  type Transaction,
} from '@notewarden/platform'
import type { Push } from '@notewarden/protocol'
import type { AccountDirectory, SyncingContext } from '../context'
import { Pushes } from './pushes'

/** Writes push a clock no further ahead of the wall clock than this. A lead of over a second means a step back. */
const MAX_LEAD = SECOND / 2

/** Ends a transaction, which must not wait for the wall clock while it holds locks. */
class ClockAhead extends Error {}

/** The last time issued to anything that the account can see. */
export interface ClockRow {
  user_uuid: string
  issued: number
}

export const clockEntity: Entity<ClockRow> = {
  table: 'clocks',
  primaryKey: ['user_uuid'],
  columns: { user_uuid: 'uuid', issued: 'integer' },
}

export async function readClock(reader: Reader, userUuid: string): Promise<number> {
  return (await reader.get<ClockRow>('SELECT issued FROM clocks WHERE user_uuid = ?', [userUuid]))?.issued ?? 0
}

/** For another service's statement, where `column` holds an account's uuid. */
export function clockOf(column: string): string {
  return `COALESCE((SELECT issued FROM clocks WHERE user_uuid = ${column}), 0)`
}

/** The clocks that one transaction holds. Whoever holds an account's clock is the only writer of what it can see. */
export class Clocks {
  private readonly asked = new Set<string>()
  private readonly held = new Map<string, number>()
  private latest = 0
  private hasTicked = false

  constructor(
    private readonly transaction: Transaction,
    private readonly accounts: AccountDirectory,
  ) {}

  /** For writes that share a transaction. An account is left out if another holds its clock, or if it has none yet. */
  static async lockFree(
    transaction: Transaction,
    accounts: AccountDirectory,
    userUuids: readonly string[],
  ): Promise<Map<string, Clocks>> {
    const lock = transaction.forUpdate && `${transaction.forUpdate} SKIP LOCKED`
    const rows = await transaction.all<ClockRow>(`SELECT * FROM clocks WHERE user_uuid IN (?) ${lock}`, [userUuids])
    return new Map(
      rows.map((row) => {
        const clocks = new Clocks(transaction, accounts)
        clocks.asked.add(row.user_uuid)
        clocks.hold(row)
        return [row.user_uuid, clocks]
      }),
    )
  }

  static async advanceAll(transaction: Transaction, all: readonly Clocks[]): Promise<void> {
    const rows = all.flatMap(({ held, issued }) =>
      issued === undefined ? [] : [...held.keys()].map((user_uuid) => ({ user_uuid, issued })),
    )
    await transaction.insert(clockEntity, rows, 'replace')
  }

  /** Resolves to whether any of them was new: then whatever was read before may be out of date. */
  async lock(userUuids: readonly string[]): Promise<boolean> {
    const wanted = [...new Set(userUuids)].filter((uuid) => !this.asked.has(uuid)).sort()
    if (wanted.length === 0) return false
    for (const uuid of wanted) this.asked.add(uuid)
    await this.select(wanted)
    const missing = wanted.filter((uuid) => !this.held.has(uuid))
    if (missing.length > 0) await this.create(missing)
    return true
  }

  async lockCaller(userUuid: string, others: readonly string[] = []): Promise<void> {
    await this.lock([userUuid, ...others])
    this.ofCaller(userUuid)
  }

  /** The last time issued so far, if any was. */
  get issued(): number | undefined {
    return this.hasTicked ? this.latest : undefined
  }

  /** False for an account that does not exist. */
  holds(userUuid: string): boolean {
    return this.held.has(userUuid)
  }

  /** The caller's clock as it stood. The account can have been deleted since its session was checked. */
  ofCaller(userUuid: string): number {
    const issued = this.held.get(userUuid)
    if (issued === undefined) throw refuseSession('invalid')
    return issued
  }

  /** A time after everything that the held accounts have seen, whatever the wall clock does. */
  tick(): number {
    this.hasTicked = true
    this.latest = Math.max(nowMicros(), this.latest + 1)
    return this.latest
  }

  /** This alone can outrun the wall clock, when one item is saved more than a thousand times a second. */
  tickInLaterMillisecond(time: number): number {
    const nextMillisecond = (toMillis(time) + 1) * 1000
    if (this.tick() >= nextMillisecond) return this.latest
    const lead = nextMillisecond - nowMicros()
    if (lead > MAX_LEAD && lead <= SECOND) throw new ClockAhead()
    this.latest = nextMillisecond
    return this.latest
  }

  async advance(): Promise<void> {
    if (!this.hasTicked) return
    await this.transaction.run('UPDATE clocks SET issued = ? WHERE user_uuid IN (?)', [
      this.latest,
      [...this.held.keys()],
    ])
  }

  private async select(userUuids: readonly string[]): Promise<void> {
    const statement = `SELECT * FROM clocks WHERE user_uuid IN (?) ORDER BY user_uuid ${this.transaction.forUpdate}`
    for (const row of await this.transaction.all<ClockRow>(statement, [userUuids])) this.hold(row)
  }

  private hold({ user_uuid, issued }: ClockRow): void {
    this.held.set(user_uuid, issued)
    this.latest = Math.max(this.latest, issued)
  }

  /** Inserts before it asks, so that the removal of an account either waits for this write or is seen by it. */
  private async create(userUuids: readonly string[]): Promise<void> {
    await this.transaction.insert(
      clockEntity,
      userUuids.map((user_uuid) => ({ user_uuid, issued: 0 })),
      'keep',
    )
    const existing = await this.accounts.existingAccounts(this.transaction, userUuids)
    const unknown = userUuids.filter((uuid) => !existing.includes(uuid))
    if (unknown.length > 0) await this.transaction.run('DELETE FROM clocks WHERE user_uuid IN (?)', [unknown])
    await this.select(existing)
  }
}

export interface ClockedWrite {
  transaction: Transaction
  clocks: Clocks
  /** Tells the accounts' open websockets, once the write has committed. */
  push: (userUuids: readonly string[], push: Push, exceptSession?: string) => void
}

export function beginWrite({ signals }: SyncingContext, transaction: Transaction, clocks: Clocks): ClockedWrite {
  const pushes = new Pushes()
  transaction.afterCommit(() => pushes.send(signals))
  return { transaction, clocks, push: (...push) => pushes.add(...push) }
}

function writeOnce<Result>(context: SyncingContext, work: (write: ClockedWrite) => Promise<Result>): Promise<Result> {
  return context.database.transaction(async (transaction) => {
    const clocks = new Clocks(transaction, context.accounts)
    const result = await work(beginWrite(context, transaction, clocks))
    await clocks.advance()
    return result
  })
}

/** Every change that a sync must deliver goes through here, or through a shared commit. The clocks move in the same commit. */
export async function writeOnClocks<Result>(
  context: SyncingContext,
  work: (write: ClockedWrite) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    try {
      return await writeOnce(context, work)
    } catch (error) {
      if (!(error instanceof ClockAhead)) throw error
      await sleep(toMillis(MAX_LEAD))
    }
  }
}

/** For the routes whose whole answer is that they succeeded. */
export async function succeedOnClocks(
  context: SyncingContext,
  work: (write: ClockedWrite) => Promise<unknown>,
): Promise<{ success: true }> {
  await writeOnClocks(context, work)
  return { success: true }
}
