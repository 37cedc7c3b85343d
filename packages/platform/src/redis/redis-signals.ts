import type { Signal, Signals } from '@notewarden/domain-events'
import type { Redis } from 'ioredis'
import type { Logger } from '../logger'
import { errorMessage } from '../operator-error'
import { socketChannelOf, type Bus, type Listening } from './bus'
import { isForbidden } from './faults'

export function createRedisSignals(
  redis: Redis,
  channel: string,
  logger: Logger,
  bus: Bus,
): Signals & { close(): void } {
  const socketChannel = socketChannelOf(channel)
  const subscriptions: Listening[] = []
  let hasLostSocketSignal = false
  let hasLostRights = false

  function onError(error: unknown): void {
    if (isForbidden(error) && !hasLostRights) {
      hasLostRights = true
      logger.warn(`Live updates have stopped (${errorMessage(error)}): give that right back, or restart every part.`)
    } else logger.debug(`A signal may be lost: ${errorMessage(error)}`)
  }

  /** Another program may publish on a channel of the same name. */
  function parsing<Received>(listener: (signal: Received) => void): (message: string) => void {
    return (message) => {
      try {
        listener(JSON.parse(message) as Received)
      } catch (error) {
        onError(error)
      }
    }
  }

  function send(signal: Signal): void {
    // The signals of a shared commit leave in one write.
    const { stream } = redis
    stream.cork()
    process.nextTick(() => stream.uncork())
    const isForSockets = signal.kind !== 'outbox-filled'
    bus.publish(isForSockets ? socketChannel : channel, JSON.stringify(signal)).then(admitLoss, (error: unknown) => {
      hasLostSocketSignal ||= isForSockets
      onError(error)
    })
  }

  /** The gateways cannot notice that only this part was cut off from Redis. */
  function admitLoss(): void {
    if (!hasLostSocketSignal) return
    hasLostSocketSignal = false
    send({ kind: 'signals-lost' })
  }
  redis.on('ready', admitLoss)

  return {
    send,
    listen(listener) {
      subscriptions.push(bus.listen(channel, { onMessage: parsing(listener), onError }))
    },
    async listenForSockets(listener) {
      const subscription = bus.listen(socketChannel, {
        onMessage: parsing(listener),
        onInterrupted: () => listener({ kind: 'signals-lost' }),
        onError,
      })
      subscriptions.push(subscription)
      await subscription.attempted
      return { isLive: () => subscription.isLive }
    },
    close: () => subscriptions.forEach((subscription) => subscription.close()),
  }
}
