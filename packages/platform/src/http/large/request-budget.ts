import { inSlices } from '../../slices'
import { HttpError, isDiskFull } from '../wire/errors'
import { countStreamed } from './garbage'
import { MEDIUM_BYTES, SMALL_BYTES, type ProcessBudget } from './process-budget'
import { tooBusy } from './lane'
import { Spool } from './spool'

/** How a handler announces the stored data that it is about to load. */
export interface RequestBudget {
  /** Waits until there is room, or rejects with a 503. Never inside a transaction, which others may be waiting for. */
  claim(bytes: number): Promise<void>
  /** Claims only if that needs no waiting. */
  tryClaim(bytes: number): boolean
  /** Keeps bytes for as long as a client takes, on disk when memory is short. The caller discards them. */
  receive(bytes: AsyncIterable<Buffer> | Iterable<Buffer>, account?: string): Promise<Spool>
  /** @deprecated Answer with `BytesAnswer`, which never has to refuse. */
  holdUntil(bytes: number, isOver: Promise<unknown>): void
}

/** @deprecated Use `RequestBudget`. */
export type Memory = RequestBudget

function refuseUnspooled(error: unknown): never {
  throw error instanceof HttpError || isDiskFull(error) ? error : tooBusy(error)
}

/** One request's part of the process's budget. Nobody in the large lane waits for a lane, so there is no deadlock. */
export class RequestReservation implements RequestBudget {
  bytes = 0
  private hasTurn = false
  private isInMediumLane = false
  private isInLargeLane = false

  constructor(
    readonly processBudget: ProcessBudget,
    readonly account: string,
    /** Whose requests take turns with this one. */
    private readonly line = account,
  ) {}

  /** Comes after all waiting for the client, and before every claim. */
  async beginWork(): Promise<void> {
    if (this.hasTurn) return
    await this.processBudget.turns.begin(this.line)
    this.hasTurn = true
  }

  async receive(bytes: AsyncIterable<Buffer> | Iterable<Buffer>, account = this.account): Promise<Spool> {
    const spool = new Spool(this.processBudget, account)
    await this.processBudget.receiving.begin(account)
    try {
      for await (const part of inSlices(bytes)) {
        countStreamed(part)
        await spool.append(part).catch(refuseUnspooled)
        if (spool.length > SMALL_BYTES) this.processBudget.checkShareOfDisk(account)
      }
      return spool
    } catch (error) {
      await spool.discard()
      throw error
    } finally {
      this.processBudget.receiving.end(account)
    }
  }

  tryClaim(bytes: number): boolean {
    const total = this.bytes + bytes
    if (total > SMALL_BYTES && !this.isInLargeLane) {
      this.processBudget.checkShareOfDisk(this.account)
      if (!this.tryEnterLaneFor(total)) return false
    }
    this.bytes = total
    return true
  }

  async claim(bytes: number): Promise<void> {
    if (this.tryClaim(bytes)) return
    const isLarge = this.bytes + bytes > MEDIUM_BYTES
    await (isLarge ? this.processBudget.largeLane : this.processBudget.mediumLane).enter(this.account)
    if (isLarge) this.isInLargeLane = true
    else this.isInMediumLane = true
    this.processBudget.checkShareOfDisk(this.account)
    this.bytes += bytes
  }

  holdUntil(bytes: number, isOver: Promise<unknown>): void {
    if (bytes <= SMALL_BYTES) return
    if (!this.processBudget.hasMemoryFor(bytes)) throw tooBusy()
    this.processBudget.countInMemoryUntil(bytes, isOver)
  }

  /** When nothing refers to the request's data any more, and before any waiting for the client. */
  release(): void {
    if (this.hasTurn) this.processBudget.turns.end(this.line)
    if (this.isInMediumLane) this.processBudget.mediumLane.leave()
    if (this.isInLargeLane) {
      // A turn later, when the frames of the request are gone too.
      setImmediate(() => {
        this.processBudget.countGarbage(this.bytes)
        this.processBudget.largeLane.leave()
      })
    }
    this.hasTurn = false
    this.isInMediumLane = false
    this.isInLargeLane = false
  }

  private tryEnterLaneFor(bytes: number): boolean {
    if (bytes > MEDIUM_BYTES) {
      this.isInLargeLane = this.processBudget.largeLane.tryEnter()
      return this.isInLargeLane
    }
    this.isInMediumLane ||= this.processBudget.mediumLane.tryEnter()
    return this.isInMediumLane
  }
}
