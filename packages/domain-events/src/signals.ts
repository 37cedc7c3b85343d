import type { Push } from '@notewarden/protocol'
import type { ServiceName } from './events'

/** Hints between the parts of an installation. They skip the outbox, so any of them may be lost. */
export type Signal =
  | { kind: 'outbox-filled'; services: readonly ServiceName[] }
  | { kind: 'push'; userUuids: readonly string[]; exceptSession?: string; push: Push }

export interface Signals {
  send(signal: Signal): void
  listen(listener: (signal: Signal) => void): void
}
