import type { Signal, Signals, SocketSignal, WorkSignal } from '@notewarden/domain-events'
import type { Redis } from 'ioredis'
import type { Logger } from '../logger'
import { errorMessage } from '../operator-error'
import { Subscription } from './subscription'

export function createRedisSignals(redis: Redis, channel: string, logger: Logger): Signals & { close(): void } {
  // A channel of its own, so that the workers need not read a message for every edit.
  const socketChannel = `${channel}:sockets`
  const subscriptions: Subscription[] = []
  const onError = (error: unknown): void => void logger.debug(`A signal may be lost: ${errorMessage(error)}`)
  let hasLostSocketSignal = false

  function send(signal: Signal): void {
    const isForSockets = signal.kind !== 'outbox-filled'
    redis.publish(isForSockets ? socketChannel : channel, JSON.stringify(signal)).then(admitLoss, (error: unknown) => {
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
      const onMessage = (message: string): void => listener(JSON.parse(message) as WorkSignal)
      subscriptions.push(new Subscription(redis, channel, { onMessage, onError }))
    },
    async listenForSockets(listener) {
      const subscription = new Subscription(redis, socketChannel, {
        onMessage: (message) => listener(JSON.parse(message) as SocketSignal),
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
