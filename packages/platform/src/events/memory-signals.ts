import type { Signal, Signals } from '@notewarden/domain-events'

export function createMemorySignals(): Signals {
  const listeners: ((signal: Signal) => void)[] = []
  return {
    send: (signal) => listeners.forEach((listener) => listener(signal)),
    listen: (listener) => listeners.push(listener),
  }
}
