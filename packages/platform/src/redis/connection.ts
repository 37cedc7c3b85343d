import { Redis } from 'ioredis'
import type { Logger } from '../logger'
import { OperatorError, errorMessage } from '../operator-error'
import { waitFor } from '../wait-for'

const TIMEOUT_MILLISECONDS = 2000
const MAX_RECONNECT_DELAY_MILLISECONDS = 500

function createClient(url: string): Redis {
  return new Redis(url, {
    lazyConnect: true,
    // While Redis is away a request fails at once, and no command runs after its request has been answered.
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    autoResubscribe: false,
    connectTimeout: TIMEOUT_MILLISECONDS,
    commandTimeout: TIMEOUT_MILLISECONDS,
    // Replaces a connection whose other end has vanished without a word.
    socketTimeout: 2 * TIMEOUT_MILLISECONDS,
    keepAlive: 10_000,
    retryStrategy: (attempt) => Math.min(attempt * 50, MAX_RECONNECT_DELAY_MILLISECONDS),
    // After a failover, the address leads to the new primary.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
  })
}

async function connectOnce(url: string): Promise<Redis> {
  const redis = createClient(url)
  // connect() itself says only that the connection closed.
  let cause: unknown
  redis.on('error', (error) => (cause ??= error))
  try {
    await redis.connect()
    await redis.ping()
    return redis
  } catch (error) {
    redis.disconnect()
    cause ??= error
    if (!/^(WRONGPASS|NOAUTH)/.test(errorMessage(cause))) throw cause
    throw new OperatorError('Redis refuses the user or the password. Check REDIS_URL.')
  }
}

/** Waits for a Redis that is still starting. From then on the client reconnects by itself. */
export async function connectRedis(url: string, logger: Logger): Promise<Redis> {
  const redis = await waitFor(`Redis at ${new URL(url).host}`, 'REDIS_URL', logger, () => connectOnce(url))
  let isAway = false
  redis.on('reconnecting', () => {
    if (!isAway) logger.warn('Redis does not answer. Sign-ins wait until it is back.')
    isAway = true
  })
  redis.on('ready', () => {
    if (isAway) logger.info('Redis is back.')
    isAway = false
  })
  return redis
}

/** Whether a worker of the installation runs, on any machine. Without Redis none can be asked. */
export async function hasListeners(url: string, channel: string): Promise<boolean> {
  const redis = await connectOnce(url).catch(() => undefined)
  const [, listeners = 0] = (await redis?.pubsub('NUMSUB', channel).finally(() => redis.disconnect())) ?? []
  return Number(listeners) > 0
}

/** One attempt, which rejects with the cause. */
export async function pingRedis(url: string): Promise<void> {
  const redis = await connectOnce(url)
  redis.disconnect()
}
