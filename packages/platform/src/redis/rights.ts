import { randomUUID } from 'node:crypto'
import type { Redis } from 'ioredis'
import { OperatorError, errorMessage } from '../operator-error'
import { socketChannelOf } from './bus'
import { explainRedisError, isForbidden } from './faults'
import { createRedisState } from './redis-state'
import { tryStreams } from './stream-bus'

/** Wakes no worker. */
export const EMPTY_SIGNAL = JSON.stringify({ kind: 'outbox-filled', services: [] })

async function tryKeys(redis: Redis, channel: string): Promise<void> {
  const state = createRedisState(redis, channel)
  const key = `probe:${randomUUID()}`
  const limiter = state.createLimiter({ name: 'probe', points: 1, seconds: 10 })
  try {
    await state.set(key, 'probe', 10)
    await state.get(key)
    await state.take(key)
    await limiter.penalty(key)
    await limiter.delete(key)
  } catch (error) {
    throw (error as Error).cause
  }
}

async function tryChannels(redis: Redis, channel: string): Promise<void> {
  await redis.publish(channel, EMPTY_SIGNAL)
  const listener = redis.duplicate().on('error', () => undefined)
  try {
    await listener.connect()
    await listener.subscribe(socketChannelOf(channel))
  } finally {
    listener.disconnect()
  }
}

/** Tries all that the parts will do. Resolves to a notice if signals must go by a stream. */
export async function checkRights(redis: Redis, channel: string): Promise<string | undefined> {
  await tryKeys(redis, channel)
  const refusal: unknown = await tryChannels(redis, channel).catch((error: unknown) => error)
  if (refusal === undefined) return undefined
  if (!isForbidden(refusal)) throw new OperatorError(explainRedisError(refusal, channel) ?? errorMessage(refusal))
  const channels = `&${channel} &${socketChannelOf(channel)}`
  await tryStreams(redis, channel).catch((error: unknown) => {
    throw new OperatorError(
      `Redis refuses both the channels and a stream (${errorMessage(error)}): allow its user ${channels} +publish +subscribe.`,
    )
  })
  return `Redis refuses the channels ${channels}, so live updates go through a stream.`
}
