import { isIPv6 } from 'node:net'
import { TooManyRequests } from '../http/wire/errors'
import type { Rate, ShortLivedState } from './short-lived-state'

/** One subscriber holds a whole IPv6 /64, so that counts as one address. */
export function networkOf(address: string): string {
  if (!isIPv6(address)) return address
  if (address.includes('.')) return address.slice(address.lastIndexOf(':') + 1)
  const [head = [], tail = []] = address.split('::').map((half) => (half === '' ? [] : half.split(':')))
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail]
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(':')
}

/** Counts one use by the key, and throws a 429 when the rate is spent. */
export type Limit = (key: string) => Promise<void>

export function createLimit(state: ShortLivedState, rate: Rate, what: string): Limit {
  const limiter = state.createLimiter(rate)
  return async (key) => {
    const { consumedPoints, msBeforeNext } = await limiter.penalty(key)
    if (consumedPoints > rate.points) throw new TooManyRequests(what, msBeforeNext / 1000)
  }
}
