import type { Context, Reader } from '@notewarden/platform'
import type { LostSpans } from './restores/lost-spans'

/** What this service needs to know of auth's tables. */
export interface AccountDirectory {
  existingAccounts(reader: Reader, userUuids: readonly string[]): Promise<string[]>
}

export interface StorageUsage {
  bytesIn(reader: Reader, spaceUuids: readonly string[]): Promise<number>
}

export interface SyncingPeers {
  usage: StorageUsage
  accounts: AccountDirectory
}

export type SyncingContext = Context & SyncingPeers & { lostSpans: LostSpans }
