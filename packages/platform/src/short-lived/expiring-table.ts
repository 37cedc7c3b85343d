import { Places, type FairShare } from '../fair-share'
import { TooManyAtOnce, Unavailable, type HttpError } from '../http/wire/errors'

export const TABLE_SHARE: FairShare = { total: 100_000, each: 10_000, eachWhenCrowded: 100 }
const SWEEP_MILLISECONDS = 10_000

export interface Entry<Value> {
  value: Value
  expiresAt: number
  owner: string
}

/** One kind of short-lived state. An entry stays until it ends or is deleted: a full table refuses, and never evicts. */
export class ExpiringTable<Value> {
  private readonly entries = new Map<string, Entry<Value>>()
  private readonly places = new Places(TABLE_SHARE)
  private sweptAt = 0

  constructor(private readonly kind: string) {}

  get(key: string): Entry<Value> | undefined {
    const entry = this.entries.get(key)
    return entry !== undefined && entry.expiresAt > Date.now() ? entry : undefined
  }

  /** `owner` is the account or address that a new entry counts against. */
  set(key: string, value: Value, seconds: number, owner: string): Entry<Value> {
    this.sweep()
    const earlier = this.entries.get(key)
    if (earlier === undefined) {
      if (!this.places.hasRoomFor(owner)) throw this.refusal()
      this.places.take(owner)
    }
    const entry = { value, expiresAt: Date.now() + seconds * 1000, owner: earlier?.owner ?? owner }
    this.entries.set(key, entry)
    return entry
  }

  delete(key: string): boolean {
    const entry = this.entries.get(key)
    if (entry !== undefined) this.places.giveBack(entry.owner)
    return this.entries.delete(key)
  }

  private refusal(): HttpError {
    const { allowed } = this.places
    return allowed === 0
      ? new Unavailable(`The server holds ${TABLE_SHARE.total} open entries for "${this.kind}". Try again later.`)
      : new TooManyAtOnce(`The server holds ${allowed} open entries of yours for "${this.kind}", which is the limit.`)
  }

  private sweep(): void {
    const now = Date.now()
    if (Math.abs(now - this.sweptAt) < SWEEP_MILLISECONDS) return
    this.sweptAt = now
    for (const [key, { expiresAt }] of this.entries) if (expiresAt <= now) this.delete(key)
  }
}
