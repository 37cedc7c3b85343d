export interface Rate {
  name: string
  points: number
  seconds: number
}

export interface Tally {
  consumedPoints: number
  /** Until the count begins anew. */
  msBeforeNext: number
}

export interface Limiter {
  penalty(key: string, points?: number, owner?: string): Promise<Tally>
  delete(key: string): Promise<boolean>
}

/**
 * State that a restart may lose. A key begins with its kind and a colon. A new entry counts against its `owner`, an
 * account or an address, and is refused with a 429 or a 503 when there is no room: none is ever evicted.
 */
export interface ShortLivedState {
  set(key: string, value: string, seconds: number, owner?: string): Promise<void>
  get(key: string): Promise<string | undefined>
  /** Also finds what this process has set and a shared store has dropped. For what is never taken, such as a lockout. */
  recall(key: string): Promise<string | undefined>
  /** Reads and removes. Of several callers, only one gets the value. */
  take(key: string): Promise<string | undefined>
  createLimiter(rate: Rate): Limiter
  ping(): Promise<void>
}
