import type { RateLimiterAbstract } from 'rate-limiter-flexible'

export interface Rate {
  name: string
  points: number
  seconds: number
}

export type Limiter = Pick<RateLimiterAbstract, 'penalty' | 'delete'>

/** State that may be lost: the worst outcome is that someone repeats a step. */
export interface ShortLivedState {
  set(key: string, value: string, seconds: number): Promise<void>
  get(key: string): Promise<string | undefined>
  /** Reads and removes. Of several callers, only one gets the value. */
  take(key: string): Promise<string | undefined>
  createLimiter(rate: Rate): Limiter
  ping(): Promise<void>
}
