import { sha256Hex } from '../digests'
import { TooManyRequests } from '../http/wire/errors'
import type { Logger } from '../logger'
import type { Settings } from '../settings/declarations'
import { networkOf, plainAddress } from './limits'
import type { Limiter, ShortLivedState } from './short-lived-state'

const FIRST_WAIT_SECONDS = 30
const MEMORY_SECONDS = 24 * 60 * 60

/** Slows down guesses at one secret from one address. Other addresses, the owner's among them, are not affected. */
export class GuessThrottle {
  private readonly failures: Limiter
  private readonly lastInLine = new Map<string, Promise<unknown>>()

  constructor(
    private readonly state: ShortLivedState,
    private readonly settings: Settings,
    private readonly what: string,
    private readonly logger?: Logger,
  ) {
    this.failures = state.createLimiter({
      name: `wrong-${what}`,
      points: settings.MAX_LOGIN_ATTEMPTS,
      seconds: MEMORY_SECONDS,
    })
  }

  /** Attempts take turns, so that a burst of guesses cannot all pass before the first one is counted. */
  attempt(subject: string, address: string, isRight: () => Promise<boolean>): Promise<boolean> {
    const key = sha256Hex(`${this.what} ${networkOf(address)} ${subject}`)
    const outcome = (this.lastInLine.get(key) ?? Promise.resolve()).then(() => this.judge(key, address, isRight))
    const settled: Promise<unknown> = outcome
      .catch(() => undefined)
      .finally(() => this.lastInLine.get(key) === settled && this.lastInLine.delete(key))
    this.lastInLine.set(key, settled)
    return outcome
  }

  /** recipes/fail2ban reads these lines. They hold nothing that the visitor chose. */
  private log(event: 'failed' | 'locked-out' | 'refused', address: string): void {
    const secret = this.what.replace(/s$/, '').replaceAll(' ', '-')
    this.logger?.warn(`Authentication ${event}: address=${plainAddress(address)} secret=${secret}`)
  }

  private async judge(key: string, address: string, isRight: () => Promise<boolean>): Promise<boolean> {
    const waitKey = `wait-after-${this.what.replaceAll(' ', '-')}:${key}`
    const secondsLeft = (Number((await this.state.recall(waitKey)) ?? 0) - Date.now()) / 1000
    if (secondsLeft > 0) {
      this.log('refused', address)
      throw new TooManyRequests(`wrong ${this.what}`, secondsLeft)
    }

    // Takes its place in the table first. A guess that could not be counted must not be tried.
    await this.failures.penalty(key, 0, networkOf(address))
    if (await isRight()) {
      await this.failures.delete(key)
      return true
    }
    this.log('failed', address)
    const excess =
      (await this.failures.penalty(key, 1, networkOf(address))).consumedPoints - this.settings.MAX_LOGIN_ATTEMPTS
    if (excess >= 0) {
      const seconds = Math.min(FIRST_WAIT_SECONDS * 2 ** excess, this.settings.FAILED_LOGIN_LOCKOUT)
      // It counts against no address: its count has a place already, and a lockout must never be refused.
      await this.state.set(waitKey, String(Date.now() + seconds * 1000), seconds)
      this.log('locked-out', address)
    }
    return false
  }
}
