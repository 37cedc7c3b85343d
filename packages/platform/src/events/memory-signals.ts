import type { Signals, SocketSignal, WorkSignal } from '@notewarden/domain-events'

export function createMemorySignals(): Signals {
  const workers: ((signal: WorkSignal) => void)[] = []
  const gateways: ((signal: SocketSignal) => void)[] = []
  return {
    send(signal) {
      if (signal.kind === 'outbox-filled') workers.forEach((listener) => listener(signal))
      else gateways.forEach((listener) => listener(signal))
    },
    listen: (listener) => workers.push(listener),
    async listenForSockets(listener) {
      gateways.push(listener)
      return { isLive: () => true }
    },
  }
}
