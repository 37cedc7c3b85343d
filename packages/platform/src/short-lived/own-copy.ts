import { createMemoryState } from './memory-state'
import type { ShortLivedState } from './short-lived-state'

/**
 * Redis may be set to evict, and then drops what anyone has stored. So each process keeps what it wrote in its own
 * tables too. Those refuse when they are full, which also bounds Redis, and they keep counts and lockouts in force.
 */
export function withOwnCopy(shared: Omit<ShortLivedState, 'recall'>): ShortLivedState {
  const own = createMemoryState()
  return {
    ...shared,
    async set(key, value, seconds, owner) {
      await own.set(key, value, seconds, owner)
      await shared.set(key, value, seconds)
    },
    recall: async (key) => (await shared.get(key)) ?? own.get(key),
    async take(key) {
      await own.take(key)
      return shared.take(key)
    },
    createLimiter(rate) {
      const ownLimiter = own.createLimiter(rate)
      const sharedLimiter = shared.createLimiter(rate)
      return {
        async penalty(key, points, owner) {
          const here = await ownLimiter.penalty(key, points, owner)
          const everywhere = await sharedLimiter.penalty(key, points)
          return here.consumedPoints > everywhere.consumedPoints ? here : everywhere
        },
        async delete(key) {
          await ownLimiter.delete(key)
          return sharedLimiter.delete(key)
        },
      }
    },
  }
}
