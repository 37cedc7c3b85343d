import type { Context, Reader } from '@notewarden/platform'

/** What this service needs to know of auth's tables. */
export interface AccountDirectory {
  existingAccounts(reader: Reader, userUuids: readonly string[]): Promise<string[]>
}

export interface SyncingPeers {
  accounts: AccountDirectory
}

export type SyncingContext = Context & SyncingPeers
