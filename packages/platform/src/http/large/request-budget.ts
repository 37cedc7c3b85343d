import { MEDIUM_BYTES, SMALL_BYTES, type ProcessBudget } from './process-budget'
import { tooBusy } from './lane'

/** How a handler announces the stored data that it is about to load. */
export interface RequestBudget {
  /** Waits until there is room, or rejects with a 503. Never inside a transaction, which others may be waiting for. */
  claim(bytes: number): Promise<void>
  /** Claims only if that needs no waiting. */
  tryClaim(bytes: number): boolean
  /** For a raw answer that stays in memory until its client has read it. Throws a 503 when too many do. */
  holdUntil(bytes: number, isOver: Promise<unknown>): void
}

/** @deprecated Use `RequestBudget`. */
export type Memory = RequestBudget

/** One request's part of the process's budget. Nobody in the large lane waits for a lane, so there is no deadlock. */
export class RequestReservation implements RequestBudget {
  bytes = 0
  private isInMediumLane = false
  private isInLargeLane = false

  constructor(
    readonly processBudget: ProcessBudget,
    readonly account: string,
  ) {}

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

  /** Once, when nothing refers to the request's data any more. */
  release(): void {
    if (this.isInMediumLane) this.processBudget.mediumLane.leave()
    if (!this.isInLargeLane) return
    this.processBudget.countGarbage(this.bytes)
    this.processBudget.largeLane.leave()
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
