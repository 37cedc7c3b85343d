import type { Reader } from '@notewarden/platform'
import type { Permission } from '@notewarden/protocol'
import { exportPart } from './items/export'
import type { MemberRow } from './vaults/member-store'
import { ownedVaults, type VaultRow } from './vaults/vault-store'

/** What other services may know of this one's tables. */
export interface SyncingReader {
  exportPart: typeof exportPart
  ownedVaults(reader: Reader, userUuids: readonly string[]): Promise<string[]>
  ownerOf(reader: Reader, vaultUuid: string): Promise<string | undefined>
  permissionIn(reader: Reader, vaultUuid: string, userUuid: string): Promise<Permission | undefined>
  ownsItem(reader: Reader, userUuid: string, itemUuid: string): Promise<boolean>
}

export function createSyncingReader(): SyncingReader {
  return {
    exportPart,
    ownedVaults,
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
