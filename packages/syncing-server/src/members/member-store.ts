import type { Entity, Reader } from '@notewarden/platform'

import type { Member, Permission } from '@notewarden/protocol'
import { toWireRecord } from '../clock/records'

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

/** Remembers where an account may have left items, for the day that it is deleted. */
export const formerMemberEntity: Entity<Pick<MemberRow, 'user_uuid' | 'shared_vault_uuid'>> = {
  table: 'former_members',
  primaryKey: ['user_uuid', 'shared_vault_uuid'],
  columns: { user_uuid: 'uuid', shared_vault_uuid: 'uuid' },
}

export function toMember(row: MemberRow): Member {
  const { user_uuid, shared_vault_uuid, permission } = row
  return {
    ...toWireRecord(row),
    user_uuid,
    shared_vault_uuid,
    permission,
    is_designated_survivor: row.is_designated_survivor === 1,
  }
}

export function userUuidsOf(members: readonly MemberRow[]): string[] {
  return members.map((member) => member.user_uuid)
}

export function listMembers(reader: Reader, vaultUuid: string): Promise<MemberRow[]> {
  return reader.all('SELECT * FROM vault_members WHERE shared_vault_uuid = ? ORDER BY created_at', [vaultUuid])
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
