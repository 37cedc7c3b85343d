import type { Push } from '@notewarden/protocol'
import type { ServiceName } from './events'

export type WorkSignal = { kind: 'outbox-filled'; services: readonly ServiceName[] }

/** Only gateways receive these. */
export type SocketSignal =
  | { kind: 'push'; userUuids: readonly string[]; exceptSession?: string; push: Push }
  | { kind: 'sessions-ended'; sessionUuids: readonly string[] }
  | { kind: 'signals-lost' }

/** Hints between the parts of an installation. They skip the outbox, so any of them may be lost. */
export type Signal = WorkSignal | SocketSignal

export interface SocketFeed {
  /** False while signals cannot arrive. Each such gap begins with a `signals-lost`. */
  isLive(): boolean
}

export interface Signals {
  send(signal: Signal): void
  listen(listener: (signal: WorkSignal) => void): void
  listenForSockets(listener: (signal: SocketSignal) => void): Promise<SocketFeed>
}
