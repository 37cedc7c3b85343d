import type { Signal, Signals } from '@notewarden/domain-events'
import type { Redis } from 'ioredis'
import { createMemorySignals } from '../events/memory-signals'
import type { Logger } from '../logger'
import { errorMessage } from '../operator-error'

export function createRedisSignals(redis: Redis, channel: string, logger: Logger): Signals & { close(): void } {
  const received = createMemorySignals()
  let subscriber: Redis | undefined
  const noteLoss = (error: unknown): void => void logger.debug(`A signal may be lost: ${errorMessage(error)}`)

  /** A connection of its own, which only a part that listens pays for. */
  function subscribe(): Redis {
    const connection = redis.duplicate()
    connection.on('error', noteLoss)
    connection.on('ready', () => void connection.subscribe(channel).catch(noteLoss))
    connection.on('message', (_channel: string, message: string) => {
      try {
        received.send(JSON.parse(message) as Signal)
      } catch (error) {
        // Another program may publish on a channel of the same name.
        noteLoss(error)
      }
    })
    connection.connect().catch(noteLoss)
    return connection
  }

  return {
    send: (signal) => void redis.publish(channel, JSON.stringify(signal)).catch(noteLoss),
    listen(listener) {
      received.listen(listener)
      subscriber ??= subscribe()
    },
    close: () => subscriber?.disconnect(),
  }
}
