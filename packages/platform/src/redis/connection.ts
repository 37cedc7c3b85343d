import { Redis } from 'ioredis'
import type { Logger } from '../logger'
import { OperatorError, errorMessage } from '../operator-error'
import type { ClientTls } from '../tls-files'
import { waitFor } from '../wait-for'
import { parseRedisUrl, type RedisAddress } from './address'
import { explainRedisError, isForbidden } from './faults'

const TIMEOUT_MILLISECONDS = 2000
const MAX_RECONNECT_DELAY_MILLISECONDS = 500

function createClient({ location, options }: RedisAddress): Redis {
  return new Redis(location, {
    ...options,
    // HELLO, INFO and CLIENT are commands that a restricted user may lack.
    protocol: 2,
    enableReadyCheck: false,
    disableClientInfo: true,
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

/** A port that expects the other scheme says nothing, or hangs up. */
function withSchemeHint(error: unknown, { options }: RedisAddress): unknown {
  if (!/ECONNRESET|EPIPE|Connection is closed|timed out|connect ETIMEDOUT$/.test(errorMessage(error))) return error
  const hint = options.tls ? 'a port without TLS needs redis://' : 'a port with TLS needs rediss://'
  return new Error(`${errorMessage(error).replace(/\.$/, '')}; ${hint}`)
}

/** One attempt. What waiting cannot mend is an `OperatorError`. */
export async function connectOnce(address: RedisAddress): Promise<Redis> {
  const redis = createClient(address)
  // connect() itself says only that the connection closed, and nothing of a database that cannot be selected.
  let cause: Error | undefined
  redis.on('error', (error: Error) => (cause ??= error))
  try {
    await redis.connect()
    await ping(redis)
    if (cause !== undefined) throw cause
    return redis
  } catch (error) {
    redis.disconnect()
    const explanation = explainRedisError(cause ?? error)
    throw explanation === undefined ? withSchemeHint(cause ?? error, address) : new OperatorError(explanation)
  }
}

/** A refusal is an answer too. */
export async function ping(redis: Redis): Promise<void> {
  await redis.ping().catch((error: unknown) => {
    if (!isForbidden(error)) throw error
  })
}

/** Waits for a Redis that is still starting. From then on the client reconnects by itself. */
export async function connectRedis(url: string, logger: Logger, tls?: ClientTls): Promise<Redis> {
  const address = parseRedisUrl(url, tls)
  const redis = await waitFor(`Redis at ${address.name}`, 'REDIS_URL', logger, () => connectOnce(address))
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
