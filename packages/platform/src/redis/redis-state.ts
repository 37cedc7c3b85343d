import type { Redis } from 'ioredis'
import { RateLimiterRedis } from 'rate-limiter-flexible'
import { Unavailable } from '../http/wire/errors'
import type { ShortLivedState } from '../short-lived/short-lived-state'

function orUnavailable<Result>(command: Promise<Result>): Promise<Result> {
  return command.catch((error: unknown) => {
    throw new Unavailable('Redis does not answer. Try again in a moment.', error)
  })
}

export function createRedisState(redis: Redis, prefix: string): ShortLivedState {
  return {
    async set(key, value, seconds) {
      await orUnavailable(redis.set(prefix + key, value, 'PX', Math.ceil(seconds * 1000)))
    },
    get: async (key) => (await orUnavailable(redis.get(prefix + key))) ?? undefined,
    take: async (key) => (await orUnavailable(redis.getdel(prefix + key))) ?? undefined,
    createLimiter({ name, points, seconds }) {
      const limiter = new RateLimiterRedis({ storeClient: redis, keyPrefix: prefix + name, points, duration: seconds })
      return {
        penalty: (...given) => orUnavailable(limiter.penalty(...given)),
        delete: (...given) => orUnavailable(limiter.delete(...given)),
      }
    },
    async ping() {
      await orUnavailable(redis.ping())
    },
  }
}
