import { isIP, isIPv6 } from 'node:net'
import ipaddr from 'ipaddr.js'
import { TooManyRequests } from '../http/wire/errors'
import type { Rate, ShortLivedState } from './short-lived-state'

function withoutZone(address: string): string {
  return address.replace(/%.*/, '')
}

/** As a firewall writes it: without a zone, and IPv4 not wrapped in IPv6. */
export function plainAddress(address: string): string {
  const bare = withoutZone(address)
  return isIP(bare) === 0 ? 'unknown' : ipaddr.process(bare).toString()
}

/** One subscriber holds a whole IPv6 /64, so that counts as one address. */
export function networkOf(address: string): string {
  if (!address.includes(':') || !isIPv6(address)) return address
  // An IPv4 address inside an IPv6 one.
  if (address.includes('.')) return address.slice(address.lastIndexOf(':') + 1)
  return ipaddr.IPv6.parse(withoutZone(address)).toNormalizedString().split(':').slice(0, 4).join(':')
}

/** Counts that many points against the key, and throws a 429 when the rate is spent. */
export type WeighedLimit = (key: string, points: number, owner?: string) => Promise<void>

export function createWeighedLimit(state: ShortLivedState, rate: Rate, what: string): WeighedLimit {
  const limiter = state.createLimiter(rate)
  return async (key, points, owner) => {
    const { consumedPoints, msBeforeNext } = await limiter.penalty(key, points, owner)
    if (consumedPoints > rate.points) throw new TooManyRequests(what, msBeforeNext / 1000)
  }
}

/** One point for each use. */
export type Limit = (key: string, owner?: string) => Promise<void>

export function createLimit(state: ShortLivedState, rate: Rate, what: string): Limit {
  const limit = createWeighedLimit(state, rate, what)
  return (key, owner) => limit(key, 1, owner)
}
