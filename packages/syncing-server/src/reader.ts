import { nowMicros, type Reader } from '@notewarden/platform'
import type { Permission } from '@notewarden/protocol'
import { listedAuthorsOf } from './blogs/author-secrets'
import { postBytes } from './blogs/post-store'
import { clockOf } from './clock/clock'
import { exportPart } from './items/export'
import { IS_LIVE, shareLinkBytes } from './share-links/link-store'
import type { MemberRow } from './members/member-store'
import { ownedVaults, type VaultRow } from './vaults/vault-store'

interface ItemUsage {
  items: number
  bytes: number
}

interface ScopeUsage extends ItemUsage {
  scope: string
  changedAt: number
  /** What counts against the quota, and how much of it an upgrade or an import brought. */
  cost: number
  brought: number
}

const TOTALS = 'SELECT COALESCE(SUM(items), 0) AS items, COALESCE(SUM(item_bytes), 0) AS bytes FROM note_usage'

/** What other services may know of this one's tables. */
export interface SyncingReader {
  clockOf: typeof clockOf
  exportPart: typeof exportPart
  shareLinkBytes: typeof shareLinkBytes
  postBytes: typeof postBytes
  listedAuthorsOf: typeof listedAuthorsOf
  /** Of share links and posts. An account can have a row for each. */
  publishedByAccount(reader: Reader, userUuids: readonly string[]): Promise<{ user_uuid: string; bytes: number }[]>
  ownedVaults(reader: Reader, userUuids: readonly string[]): Promise<string[]>
  vaultsWithOwners(reader: Reader, userUuids: readonly string[]): Promise<Pick<VaultRow, 'uuid' | 'user_uuid'>[]>
  /** A scope is an account or a vault. */
  itemsByScope(reader: Reader, scopes: readonly string[]): Promise<ScopeUsage[]>
  itemsInTotal(reader: Reader): Promise<ItemUsage>
  ownerOf(reader: Reader, vaultUuid: string): Promise<string | undefined>
  permissionIn(reader: Reader, vaultUuid: string, userUuid: string): Promise<Permission | undefined>
  ownsItem(reader: Reader, userUuid: string, itemUuid: string): Promise<boolean>
}

export function createSyncingReader(): SyncingReader {
  return {
    clockOf,
    exportPart,
    shareLinkBytes,
    postBytes,
    listedAuthorsOf,
    publishedByAccount: (reader, userUuids) =>
      reader.all(
        `SELECT user_uuid, SUM(size) AS bytes FROM posts WHERE user_uuid IN (?) GROUP BY user_uuid UNION ALL
         SELECT user_uuid, SUM(size) FROM share_links WHERE user_uuid IN (?) AND ${IS_LIVE}
         GROUP BY user_uuid`,
        [userUuids, userUuids, nowMicros()],
      ),
    ownedVaults,
    vaultsWithOwners: (reader, userUuids) =>
      reader.all('SELECT uuid, user_uuid FROM vaults WHERE user_uuid IN (?)', [userUuids]),
    itemsByScope: (reader, scopes) =>
      reader.all(
        `SELECT scope_uuid AS scope, items, item_bytes AS bytes, item_cost + revision_cost - inherited AS cost, brought,
           COALESCE((SELECT MAX(updated_at) FROM items i WHERE i.scope_uuid = u.scope_uuid), 0) AS changedAt
         FROM note_usage u WHERE scope_uuid IN (?)`,
        [scopes],
      ),
    itemsInTotal: async (reader) => (await reader.get<ItemUsage>(TOTALS)) ?? { items: 0, bytes: 0 },
    ownerOf: async (reader, vaultUuid) =>
      (await reader.get<VaultRow>('SELECT user_uuid FROM vaults WHERE uuid = ?', [vaultUuid]))?.user_uuid,
    async permissionIn(reader, vaultUuid, userUuid) {
      const statement = 'SELECT permission FROM vault_members WHERE shared_vault_uuid = ? AND user_uuid = ?'
      return (await reader.get<MemberRow>(statement, [vaultUuid, userUuid]))?.permission
    },
    async ownsItem(reader, userUuid, itemUuid) {
      return (
        (await reader.get('SELECT uuid FROM items WHERE uuid = ? AND user_uuid = ?', [itemUuid, userUuid])) !==
        undefined
      )
    },
  }
}
