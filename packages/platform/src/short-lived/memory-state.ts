import { LRUCache } from 'lru-cache'
import { RateLimiterMemory } from 'rate-limiter-flexible'
import type { ShortLivedState } from './short-lived-state'

const MAX_ENTRIES = 50_000

export function createMemoryState(): ShortLivedState {
  // `maxSize` grows on demand, where `max` would reserve memory for every entry at once.
  const entries = new LRUCache<string, { value: string; expiresAt: number }>({
    maxSize: MAX_ENTRIES,
    sizeCalculation: () => 1,
  })

  function read(key: string): string | undefined {
    const entry = entries.get(key)
    return entry !== undefined && entry.expiresAt > Date.now() ? entry.value : undefined
  }

  return {
    async set(key, value, seconds) {
      entries.set(key, { value, expiresAt: Date.now() + seconds * 1000 })
    },
    get: async (key) => read(key),
    async take(key) {
      const value = read(key)
      entries.delete(key)
      return value
    },
    createLimiter: ({ name, points, seconds }) => new RateLimiterMemory({ keyPrefix: name, points, duration: seconds }),
    ping: async () => undefined,
  }
}
