import { MEDIUM_BYTES, SMALL_BYTES, type Budget } from './budget'
import { tooBusy } from './lane'

/** How a handler announces the stored data that it is about to load. */
export interface Memory {
  /** Waits until there is room, or rejects with a 503. Never inside a transaction, which others may be waiting for. */
  claim(bytes: number): Promise<void>
  /** Claims only if that needs no waiting. */
  tryClaim(bytes: number): boolean
  /** For a raw answer that stays in memory until its client has read it. Throws a 503 when too many do. */
  holdUntil(bytes: number, isOver: Promise<unknown>): void
}

/** One request's part of the budget. Nobody in the large lane waits for a lane, so there is no deadlock. */
export class Allowance implements Memory {
  bytes = 0
  private isInMediumLane = false
  private isInLargeLane = false

  constructor(
    readonly budget: Budget,
    readonly account: string,
  ) {}

  tryClaim(bytes: number): boolean {
    const total = this.bytes + bytes
    if (total > SMALL_BYTES && !this.isInLargeLane) {
      this.budget.checkShareOfDisk(this.account)
      const hasPlace =
        total > MEDIUM_BYTES
          ? (this.isInLargeLane = this.budget.largeLane.tryEnter())
          : (this.isInMediumLane ||= this.budget.mediumLane.tryEnter())
      if (!hasPlace) return false
    }
    this.bytes = total
    return true
  }

  async claim(bytes: number): Promise<void> {
    if (this.tryClaim(bytes)) return
    const isLarge = this.bytes + bytes > MEDIUM_BYTES
    await (isLarge ? this.budget.largeLane : this.budget.mediumLane).enter(this.account)
    if (isLarge) this.isInLargeLane = true
    else this.isInMediumLane = true
    this.budget.checkShareOfDisk(this.account)
    this.bytes += bytes
  }

  holdUntil(bytes: number, isOver: Promise<unknown>): void {
    if (bytes <= SMALL_BYTES) return
    if (!this.budget.hasMemoryFor(bytes)) throw tooBusy()
    this.budget.countInMemory(bytes)
    void isOver.then(() => this.budget.countInMemory(-bytes))
  }

  /** Once, when nothing refers to the request's data any more. */
  release(): void {
    if (this.isInMediumLane) this.budget.mediumLane.leave()
    if (!this.isInLargeLane) return
    this.budget.countGarbage(this.bytes)
    this.budget.largeLane.leave()
  }
}
