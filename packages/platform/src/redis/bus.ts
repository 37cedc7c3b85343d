export interface ListeningEvents {
  onMessage: (message: string) => void
  onInterrupted?: () => void
  onError: (error: unknown) => void
}

export interface Listening {
  readonly isLive: boolean
  /** Resolves when the first attempt is over, whatever came of it. */
  readonly attempted: Promise<void>
  close(): void
}

/** Carries a message to whoever listens just now. */
export interface Bus {
  publish(channel: string, message: string): Promise<unknown>
  listen(channel: string, events: ListeningEvents): Listening
}

/** A channel of its own, so that the workers need not read a message for every edit. */
export function socketChannelOf(channel: string): string {
  return `${channel}:sockets`
}
