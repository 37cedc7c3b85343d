// An entry point of its own, so that the embedded shape does not load ioredis.
import type { Signals } from '@notewarden/domain-events'
import type { Logger } from '../logger'
import type { ShortLivedState } from '../short-lived/short-lived-state'
import { connectRedis } from './connection'
import { createRedisSignals } from './redis-signals'
import { createRedisState } from './redis-state'

export interface SharedMemory {
  shortLived: ShortLivedState
  signals: Signals
  close(): void
}

/** Waits for Redis. Every key begins with the channel's name, so that installations can share a Redis. */
export async function openRedis(url: string, channel: string, logger: Logger): Promise<SharedMemory> {
  const redis = await connectRedis(url, logger)
  const signals = createRedisSignals(redis, channel, logger)
  return {
    shortLived: createRedisState(redis, `${channel}:`),
    signals,
    close() {
      signals.close()
      redis.disconnect()
    },
  }
}

export { hasListeners, pingRedis } from './connection'
