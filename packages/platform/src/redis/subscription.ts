import type { Redis } from 'ioredis'
import type { Bus, Listening, ListeningEvents } from './bus'
import { ping } from './connection'

const PROBE_MILLISECONDS = 5000

/** One channel, on a connection of its own that renews itself. */
class Subscription implements Listening {
  isLive = false
  readonly attempted: Promise<void>
  private readonly connection: Redis
  private readonly probe: NodeJS.Timeout

  constructor(redis: Redis, channel: string, { onMessage, onInterrupted, onError }: ListeningEvents) {
    const connection = redis.duplicate()
    this.connection = connection
    connection.on('error', onError)
    connection.on('message', (_channel: string, message: string) => onMessage(message))
    const subscribe = async (): Promise<void> => {
      await connection.subscribe(channel)
      this.isLive = true
    }
    this.attempted = new Promise((resolve) => {
      connection.on('ready', () => void subscribe().catch(onError).then(resolve))
      connection.on('close', () => {
        if (this.isLive) onInterrupted?.()
        this.isLive = false
        resolve()
      })
    })
    // A subscriber is silent, so only a command shows that Redis has vanished without a word.
    const check = (): Promise<unknown> => (this.isLive ? ping(connection) : subscribe())
    this.probe = setInterval(() => void check().catch(onError), PROBE_MILLISECONDS).unref()
    connection.connect().catch(onError)
  }

  close(): void {
    clearInterval(this.probe)
    this.connection.disconnect()
  }
}

export function createChannelBus(redis: Redis): Bus {
  return {
    publish(channel, message) {
      // The signals of a shared commit leave in one write.
      const { stream } = redis
      stream.cork()
      process.nextTick(() => stream.uncork())
      return redis.publish(channel, message)
    },
    listen: (channel, events) => new Subscription(redis, channel, events),
  }
}
