// An entry point of its own, so that the embedded shape does not load ioredis.
import type { Signals } from '@notewarden/domain-events'
import type { Logger } from '../logger'
import { OperatorError } from '../operator-error'
import type { ShortLivedState } from '../short-lived/short-lived-state'
import type { ClientTls } from '../tls-files'
import { parseRedisUrl } from './address'
import { connectOnce, connectRedis } from './connection'
import { createRedisSignals } from './redis-signals'
import { createRedisState } from './redis-state'
import { EMPTY_SIGNAL, checkRights } from './rights'
import { createStreamBus, presenceKey } from './stream-bus'
import { createChannelBus } from './subscription'

export interface SharedMemory {
  shortLived: ShortLivedState
  signals: Signals
  close(): void
}

/** Waits for Redis. Every key begins with the channel's name, so that installations can share a Redis. */
export async function openRedis(url: string, channel: string, logger: Logger, tls?: ClientTls): Promise<SharedMemory> {
  const redis = await connectRedis(url, logger, tls)
  const notice = await checkRights(redis, channel).catch((error: unknown) => {
    redis.disconnect()
    throw error instanceof OperatorError ? error : new OperatorError('Redis went away during the start. Try again.')
  })
  if (notice !== undefined) logger.info(notice)
  const bus = notice === undefined ? createChannelBus(redis) : createStreamBus(redis)
  const signals = createRedisSignals(redis, channel, logger, bus)
  return {
    shortLived: createRedisState(redis, channel),
    signals,
    close() {
      signals.close()
      redis.disconnect()
    },
  }
}

/** Whether a worker of the installation runs, on any machine. Without Redis none can be asked. */
export async function hasListeners(url: string, channel: string, tls?: ClientTls): Promise<boolean> {
  const redis = await connectOnce(parseRedisUrl(url, tls)).catch(() => undefined)
  if (redis === undefined) return false
  // PUBLISH counts a monitor's pattern too, so it is asked only where PUBSUB may not be.
  const subscribers = redis.pubsub('NUMSUB', channel).then(
    ([, count]) => count,
    () => redis.publish(channel, EMPTY_SIGNAL),
  )
  const answers = await Promise.allSettled([subscribers, redis.get(presenceKey(channel))])
  redis.disconnect()
  return answers.some((answer) => answer.status === 'fulfilled' && Number(answer.value) > 0)
}

/** One attempt, which rejects with the cause. With a channel it also tries the user's rights, and may give a notice. */
export async function pingRedis(url: string, channel?: string, tls?: ClientTls): Promise<string | undefined> {
  const redis = await connectOnce(parseRedisUrl(url, tls))
  try {
    return channel === undefined ? undefined : await checkRights(redis, channel)
  } finally {
    redis.disconnect()
  }
}
