import type { Entity, Reader } from '@notewarden/platform'

export type Permission = 'read' | 'write' | 'admin'

export interface MemberRow {
  shared_vault_uuid: string
  user_uuid: string
  uuid: string
  permission: Permission
  is_designated_survivor: number
  created_at: number
  updated_at: number
}

export const memberEntity: Entity<MemberRow> = {
  table: 'vault_members',
  primaryKey: ['shared_vault_uuid', 'user_uuid'],
  columns: {
    shared_vault_uuid: 'uuid',
    user_uuid: 'uuid',
    uuid: 'uuid',
    permission: 'name',
    is_designated_survivor: 'integer',
    created_at: 'integer',
    updated_at: 'integer',
  },
}

export async function joinedVaults(reader: Reader, userUuid: string): Promise<string[]> {
  const rows = await reader.all<MemberRow>('SELECT shared_vault_uuid FROM vault_members WHERE user_uuid = ?', [
    userUuid,
  ])
  return rows.map((row) => row.shared_vault_uuid)
}

/** An item or a revision lies in one scope: its shared vault, or else its owner's account. */
export async function readableScopes(reader: Reader, userUuid: string): Promise<string[]> {
  return [userUuid, ...(await joinedVaults(reader, userUuid))]
}

/** The members of those of the vaults that the account belongs to, itself included. */
export async function fellowMembers(
  reader: Reader,
  userUuid: string,
  vaultUuids: readonly string[],
): Promise<MemberRow[]> {
  if (vaultUuids.length === 0) return []
  return reader.all(
    `SELECT fellow.* FROM vault_members own JOIN vault_members fellow ON fellow.shared_vault_uuid = own.shared_vault_uuid
     WHERE own.user_uuid = ? AND own.shared_vault_uuid IN (?)`,
    [userUuid, vaultUuids],
  )
}
