import type { Context, Reader, Transaction } from '@notewarden/platform'
import type { Permission } from '@notewarden/protocol'
import type { BlobStore } from './stores/blob-store'
import type { Transfers } from './transfers/transfers'

export interface Quota {
  /** Bytes, or -1 for no limit. */
  limit: number
  hasEnded: boolean
  /** Everyone whose files count against the limit. The holder of the plan comes first. */
  accounts: string[]
  /** Counts when a file does not fit this quota. */
  fallback?: Quota
}

export interface Quotas {
  /** Undefined without a plan, or without an account. */
  quotaOf(reader: Reader, userUuid: string): Promise<Quota | undefined>
  /** Whoever adds a file or a share link to a quota holds this lock on the holders of its plans. */
  lockQuota(transaction: Transaction, quota: Quota): Promise<void>
}

export interface SessionDirectory {
  isSessionOpen(reader: Reader, sessionUuid: string): Promise<boolean>
}

export interface VaultAccess {
  ownedVaults(reader: Reader, userUuids: readonly string[]): Promise<string[]>
  ownerOf(reader: Reader, vaultUuid: string): Promise<string | undefined>
  permissionIn(reader: Reader, vaultUuid: string, userUuid: string): Promise<Permission | undefined>
  ownsItem(reader: Reader, userUuid: string, itemUuid: string): Promise<boolean>
}

/** What this service needs to know of the others' tables. */
export interface FilesPeers {
  accounts: Quotas & SessionDirectory
  vaults: VaultAccess
  /** Share links count against the same quota. */
  links: { shareLinkBytes(reader: Reader, userUuids: readonly string[]): Promise<number> }
  /** So do blog posts. */
  posts?: { postBytes(reader: Reader, userUuids: readonly string[]): Promise<number> }
}

export type FilesContext = Context & FilesPeers & { store: BlobStore; transfers: Transfers }
