// Since Redis 7 a new user may use no channel. A short stream under our own keys does the same job.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Redis } from 'ioredis'
import type { Bus, Listening, ListeningEvents } from './bus'

const KEPT_MESSAGES = 2000
/** Below the timeout of a command. */
const BLOCK_MILLISECONDS = 1000
const RETRY_MILLISECONDS = 250
const PRESENCE_SECONDS = 5

const streamKey = (channel: string): string => `${channel}:stream`

/** Exists while someone listens. */
export const presenceKey = (channel: string): string => `${channel}:listening`

function append(redis: Redis, channel: string, message: string): Promise<string | null> {
  return redis.xadd(streamKey(channel), 'MAXLEN', '~', KEPT_MESSAGES, '*', 'message', message)
}

class StreamReader implements Listening {
  isLive = false
  readonly attempted: Promise<void>
  private readonly connection: Redis
  private isClosed = false

  constructor(
    redis: Redis,
    private readonly channel: string,
    private readonly events: ListeningEvents,
  ) {
    this.connection = redis.duplicate().on('error', events.onError)
    this.attempted = new Promise((resolve) => void this.keepReading(resolve))
  }

  close(): void {
    this.isClosed = true
    this.connection.disconnect()
  }

  private async keepReading(onAttempted: () => void): Promise<void> {
    await this.connection.connect().catch(this.events.onError)
    while (!this.isClosed) {
      await this.readUntilCut(onAttempted).catch(this.events.onError)
      if (this.isLive) this.events.onInterrupted?.()
      this.isLive = false
      onAttempted()
      await sleep(RETRY_MILLISECONDS, undefined, { ref: false })
    }
  }

  private async readUntilCut(onLive: () => void): Promise<void> {
    const { connection, channel } = this
    // An empty message marks where we begin.
    let position = (await append(connection, channel, '')) ?? '$'
    this.isLive = true
    onLive()
    while (!this.isClosed) {
      const [, answer] = await Promise.all([
        connection.set(presenceKey(channel), 1, 'EX', PRESENCE_SECONDS),
        connection.xread('BLOCK', BLOCK_MILLISECONDS, 'STREAMS', streamKey(channel), position),
      ])
      const entries = answer?.[0]?.[1] ?? []
      if (entries.length >= KEPT_MESSAGES) throw new Error('This listener fell behind, and may have missed messages.')
      for (const [id, [, message]] of entries) {
        position = id
        if (message) this.events.onMessage(message)
      }
    }
  }
}

export function createStreamBus(redis: Redis): Bus {
  return {
    publish: (channel, message) => append(redis, channel, message),
    listen: (channel, events) => new StreamReader(redis, channel, events),
  }
}

/** Rejects if this user may not use streams. */
export async function tryStreams(redis: Redis, channel: string): Promise<void> {
  const position = await append(redis, channel, '')
  await redis.xread('COUNT', 1, 'STREAMS', streamKey(channel), position ?? '0')
}
