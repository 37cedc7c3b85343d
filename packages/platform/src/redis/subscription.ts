import type { Redis } from 'ioredis'

const PROBE_MILLISECONDS = 5000

export interface SubscriptionEvents {
  onMessage: (message: string) => void
  onInterrupted?: () => void
  onError: (error: unknown) => void
}

/** One channel, on a connection of its own that renews itself. */
export class Subscription {
  isLive = false
  /** Resolves when the first attempt is over, whatever came of it. */
  readonly attempted: Promise<void>
  private readonly connection: Redis
  private readonly probe: NodeJS.Timeout

  constructor(redis: Redis, channel: string, { onMessage, onInterrupted, onError }: SubscriptionEvents) {
    const connection = redis.duplicate()
    this.connection = connection
    connection.on('error', onError)
    connection.on('message', (_channel: string, message: string) => {
      try {
        onMessage(message)
      } catch (error) {
        // Another program may publish on a channel of the same name.
        onError(error)
      }
    })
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
    const check = (): Promise<unknown> => (this.isLive ? connection.ping() : subscribe())
    this.probe = setInterval(() => void check().catch(onError), PROBE_MILLISECONDS).unref()
    connection.connect().catch(onError)
  }

  close(): void {
    clearInterval(this.probe)
    this.connection.disconnect()
  }
}
