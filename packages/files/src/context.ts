import type { Context, Reader } from '@notewarden/platform'
import type { BlobStore } from './stores/blob-store'

export interface Quota {
  /** Bytes, or -1 for no limit. */
  limit: number
  hasEnded: boolean
  /** Everyone whose files count against the limit. The holder of the plan comes first. */
  accounts: string[]
}

export interface Quotas {
  /** Undefined without a plan, or without an account. */
  quotaOf(reader: Reader, userUuid: string): Promise<Quota | undefined>
}

export interface SessionDirectory {
  isSessionOpen(reader: Reader, sessionUuid: string): Promise<boolean>
}

/** What this service needs to know of the others' tables. */
export interface FilesPeers {
  accounts: Quotas & SessionDirectory
}

export type FilesContext = Context & FilesPeers & { store: BlobStore }
