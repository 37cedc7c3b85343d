import { randomUUID } from 'node:crypto'
import { MAIL_LANES } from '@notewarden/domain-events'
import type { Context } from '../context'
import type { SqlValue } from '../database/database'
import { explainDatabaseError } from '../database-faults'
import { describeError } from '../logger'
import { errorMessage } from '../operator-error'
import type { Service } from '../service'
import { HOUR, SECOND, nowMicros } from '../time'
import { Postponed } from './holds'
import { newOutboxRow, outboxEntity, type OutboxRow } from './outbox'

const POLL_MILLISECONDS = 2000
const LEASE = 15 * SECOND
const LEASE_RENEWAL_MILLISECONDS = 4000
const STOP_TIMEOUT_MILLISECONDS = 5000
const MAX_RETRY_DELAY = HOUR

type Lane = string

/** Only names that this release handles, so that a newer release's rows wait for its workers. */
function namesByLane({ handlers, jobs }: Service): Map<Lane, string[]> {
  const lanes = new Map([['jobs', jobs.map(({ name }) => name)]])
  for (const name of Object.keys(handlers)) {
    const lane = (MAIL_LANES as Partial<Record<string, Lane>>)[name] ?? 'events'
    lanes.set(lane, [...(lanes.get(lane) ?? []), name])
  }
  return lanes
}

/** Handles one service's events and recurring jobs. Any number of copies can run at once. */
export class Worker {
  private readonly id = randomUUID()
  /** Lanes run side by side, so that a long job or a slow mail server delays no event. */
  private readonly lanes: Map<Lane, string[]>
  private readonly running = new Map<Lane, Promise<void>>()
  private readonly woken = new Set<Lane>()
  private timer: NodeJS.Timeout | undefined

  constructor(
    private readonly context: Context,
    private readonly service: Service,
  ) {
    this.lanes = namesByLane(service)
  }

  async start(): Promise<void> {
    const { name: service, jobs } = this.service
    const rows = jobs.map(({ name }) => newOutboxRow({ id: `job:${name}`, service, name, payload: null }))
    await this.context.database.transaction((transaction) => transaction.insert(outboxEntity, rows, 'keep'))
    await this.bringFailedMailForward()

    const wakeAll = (): void => this.lanes.forEach((_names, lane) => this.wake(lane))
    this.context.signals.listen((signal) => {
      if (signal.services.includes(service)) wakeAll()
    })
    this.timer = setInterval(wakeAll, POLL_MILLISECONDS)
    wakeAll()
  }

  /** Work that takes longer is left to the next start. */
  async stop(): Promise<void> {
    clearInterval(this.timer)
    this.timer = undefined
    const patience = new Promise((resolve) => setTimeout(resolve, STOP_TIMEOUT_MILLISECONDS).unref())
    await Promise.race([Promise.all(this.running.values()), patience])
  }

  /** A restart is how the operator applies a mended setting, and the next try could be an hour away. */
  private async bringFailedMailForward(): Promise<void> {
    const names = Object.keys(MAIL_LANES).filter((name) => name in this.service.handlers)
    if (names.length === 0) return
    const failed = await this.context.database.all<{ id: string }>(
      'SELECT id FROM outbox WHERE service = ? AND name IN (?) AND failures > 0 LIMIT 1000',
      [this.service.name, names],
    )
    if (failed.length === 0) return
    const statement = 'UPDATE outbox SET due_at = ? WHERE id IN (?) AND claimed_by IS NULL'
    await this.write(statement, [nowMicros(), failed.map(({ id }) => id)])
  }

  private wake(lane: Lane): void {
    this.woken.add(lane)
    if (this.timer === undefined || this.running.has(lane)) return
    const drained = this.drain(lane)
      .catch((error) => {
        this.context.logger.warn(`Cannot work on the outbox: ${explainDatabaseError(error) ?? errorMessage(error)}`)
      })
      .finally(() => this.running.delete(lane))
    this.running.set(lane, drained)
  }

  private async drain(lane: Lane): Promise<void> {
    const names = this.lanes.get(lane) ?? []
    while (this.woken.delete(lane)) {
      const due = await this.context.database.all<OutboxRow>(
        'SELECT * FROM outbox WHERE service = ? AND due_at <= ? AND name IN (?) ORDER BY due_at LIMIT 20',
        [this.service.name, nowMicros(), names],
      )
      for (const row of due) {
        if (this.timer === undefined) return
        if (await this.claim(row)) await this.perform(row)
        this.woken.add(lane)
      }
    }
  }

  private async claim({ id, due_at }: OutboxRow): Promise<boolean> {
    const statement = 'UPDATE outbox SET claimed_by = ?, due_at = ? WHERE id = ? AND due_at = ?'
    return (await this.write(statement, [this.id, nowMicros() + LEASE, id, due_at])) === 1
  }

  private async perform(row: OutboxRow): Promise<void> {
    const job = this.service.jobs.find(({ name }) => name === row.name)
    const renewal = setInterval(() => {
      const statement = 'UPDATE outbox SET due_at = ? WHERE id = ? AND claimed_by = ?'
      this.write(statement, [nowMicros() + LEASE, row.id, this.id]).catch(() => undefined)
    }, LEASE_RENEWAL_MILLISECONDS)
    let requestId: string | undefined
    try {
      const payload = JSON.parse(row.payload ?? '{}') as { requestId?: string }
      requestId = payload.requestId
      await (job === undefined ? this.service.handlers[row.name]?.(payload as never) : job.run())
    } catch (error) {
      if (error instanceof Postponed) {
        await this.release(row, error.delay, row.failures, row.last_error)
        return
      }
      const failures = row.failures + 1
      this.context.logger.error(`${row.name} failed, and will be tried again.`, {
        requestId,
        failures,
        ...describeError(error),
      })
      await this.release(row, Math.min(2 ** failures * SECOND, MAX_RETRY_DELAY), failures, errorMessage(error))
      return
    } finally {
      clearInterval(renewal)
    }
    this.context.logger.log(requestId === undefined ? 'verbose' : 'http', `${row.name} done.`, {
      requestId,
      id: row.id,
    })
    if (job === undefined) await this.write('DELETE FROM outbox WHERE id = ?', [row.id])
    else await this.release(row, job.every, 0, null)
  }

  private async release({ id }: OutboxRow, delay: number, failures: number, lastError: string | null): Promise<void> {
    await this.write(
      'UPDATE outbox SET claimed_by = NULL, due_at = ?, failures = ?, last_error = ? WHERE id = ? AND claimed_by = ?',
      [nowMicros() + delay, failures, lastError?.slice(0, 1000).toWellFormed() ?? null, id, this.id],
    )
  }

  private write(statement: string, values: SqlValue[]): Promise<number> {
    return this.context.database.transaction((transaction) => transaction.run(statement, values))
  }
}
