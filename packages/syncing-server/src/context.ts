import type { Context, Reader, Transaction } from '@notewarden/platform'
import type { LostSpans } from './restores/lost-spans'

export interface Quota {
  /** Bytes, or -1 for no limit. */
  limit: number
  hasEnded: boolean
  /** Everyone who shares the limit. The holder of the plan comes first. */
  accounts: string[]
  fallback?: Quota
}

/** What this service needs to know of auth's tables. */
export interface AccountDirectory {
  isEnabled(reader: Reader, userUuid: string): Promise<boolean>
  isSessionOpen(reader: Reader, sessionUuid: string): Promise<boolean>
  quotaOf(reader: Reader, userUuid: string): Promise<Quota | undefined>
  /** Bytes, or -1 for no limit. `brought` is what each account held when it was upgraded or imported. */
  notesQuotasOf(reader: Reader, brought: ReadonlyMap<string, number>): Promise<Map<string, number>>
  /** Whoever adds a file or a share link to a quota holds this lock on the holders of its plans. */
  lockQuota(transaction: Transaction, quota: Quota): Promise<void>
  existingAccounts(reader: Reader, userUuids: readonly string[]): Promise<string[]>
}

export interface StorageUsage {
  bytesBeingUploaded(reader: Reader, spaceUuids: readonly string[]): Promise<number>
  bytesIn(reader: Reader, spaceUuids: readonly string[]): Promise<number>
}

export interface SyncingPeers {
  usage: StorageUsage
  accounts: AccountDirectory
}

/** What counts against the quota for attachments, of the features that share it. */
export interface Holdings {
  ownedVaults(reader: Reader, userUuids: readonly string[]): Promise<string[]>
  shareLinkBytes(reader: Reader, userUuids: readonly string[]): Promise<number>
  postBytes(reader: Reader, userUuids: readonly string[]): Promise<number>
}

export type SyncingContext = Context & SyncingPeers & { lostSpans: LostSpans; holdings: Holdings }
