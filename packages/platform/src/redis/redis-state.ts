// Plain commands only: Redis 6.0 has no GETDEL, and many users may run neither scripts nor transactions.
import type { Redis } from 'ioredis'
import { Unavailable } from '../http/wire/errors'
import { OperatorError } from '../operator-error'
import { withOwnCopy } from '../short-lived/own-copy'
import type { Limiter, Rate, ShortLivedState, Tally } from '../short-lived/short-lived-state'
import { ping } from './connection'
import { explainRedisError, isForbidden } from './faults'

function createTaker(redis: Redis): (key: string) => Promise<string | null> {
  let hasGetDel = true
  return async (key) => {
    try {
      if (hasGetDel) return await redis.getdel(key)
    } catch (error) {
      if (!isForbidden(error)) throw error
      hasGetDel = false
    }
    // GETSET gives the value to one caller alone. The others get the empty text that it leaves.
    const [value] = await Promise.all([redis.getset(key, ''), redis.del(key)])
    return value || null
  }
}

async function count(redis: Redis, key: string, added: number, { seconds }: Rate): Promise<Tally> {
  const [, total, millisecondsLeft] = await Promise.all([
    redis.set(key, 0, 'EX', seconds, 'NX'),
    redis.incrby(key, added),
    redis.pttl(key),
  ])
  // The key ran out between the first two commands.
  if (millisecondsLeft === -1) await redis.expire(key, seconds)
  return { consumedPoints: total, msBeforeNext: millisecondsLeft < 0 ? seconds * 1000 : millisecondsLeft }
}

export function createRedisState(redis: Redis, channel: string): ShortLivedState {
  const take = createTaker(redis)
  const orUnavailable = <Result>(command: Promise<Result>): Promise<Result> =>
    command.catch((error: unknown) => {
      const explanation = explainRedisError(error, channel)
      const cause = explanation === undefined ? error : new OperatorError(explanation)
      throw new Unavailable('Redis does not answer. Try again in a moment.', cause)
    })
  const createLimiter = (rate: Rate): Limiter => ({
    penalty: (key, added = 1) => orUnavailable(count(redis, `${channel}:${rate.name}:${key}`, added, rate)),
    delete: async (key) => (await orUnavailable(redis.del(`${channel}:${rate.name}:${key}`))) > 0,
  })
  return withOwnCopy({
    async set(key, value, seconds) {
      await orUnavailable(redis.set(`${channel}:${key}`, value, 'PX', Math.ceil(seconds * 1000)))
    },
    get: async (key) => (await orUnavailable(redis.get(`${channel}:${key}`))) ?? undefined,
    take: async (key) => (await orUnavailable(take(`${channel}:${key}`))) ?? undefined,
    createLimiter,
    ping: () => orUnavailable(ping(redis)),
  })
}
