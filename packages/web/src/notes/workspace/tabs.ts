import { STORAGE_NAME } from './address'

/** Names what to read again from the database, and never carries a key or a text. */
export type TabMessage = { kind: 'items'; uuids: readonly string[] } | { kind: 'profile' } | { kind: 'lock' }

/** The app's other tabs in this browser profile. */
export class Tabs {
  private readonly channel = new BroadcastChannel(STORAGE_NAME)

  tell(message: TabMessage): void {
    this.channel.postMessage(message)
  }

  listen(listener: (message: TabMessage) => void, signal?: AbortSignal): void {
    this.channel.addEventListener('message', ({ data }: MessageEvent<TabMessage>) => listener(data), { signal })
  }
}
