import type { Entity, Reader } from '@notewarden/platform'
import type { Invite, Permission } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { RECORD_COLUMNS, toWireRecord, type RecordRow } from '../clock/records'
import { pendingBytes } from '../messages/pending-bytes'
import { notify } from '../notifications/notifications'

export interface InviteRow extends RecordRow {
  shared_vault_uuid: string
  /** The recipient. */
  user_uuid: string
  sender_uuid: string
  permission: Permission
  encrypted_message: string
}

export const inviteEntity: Entity<InviteRow> = {
  table: 'vault_invites',
  primaryKey: ['uuid'],
  columns: {
    ...RECORD_COLUMNS,
    shared_vault_uuid: 'uuid',
    user_uuid: 'uuid',
    sender_uuid: 'uuid',
    permission: 'name',
    encrypted_message: 'text',
  },
}

export function toInvite(row: InviteRow): Invite {
  const { shared_vault_uuid, user_uuid, sender_uuid, permission, encrypted_message } = row
  return { ...toWireRecord(row), shared_vault_uuid, user_uuid, sender_uuid, permission, encrypted_message }
}

export type InviteFilter = Partial<Pick<InviteRow, 'uuid' | 'shared_vault_uuid' | 'user_uuid' | 'sender_uuid'>>

function conditionOf(filter: InviteFilter): string {
  return Object.keys(filter)
    .map((column) => `${column} = ?`)
    .join(' AND ')
}

export async function inviteBytes(reader: Reader, filter: InviteFilter): Promise<number> {
  return (await pendingBytes(reader, 'vault_invites', conditionOf(filter), Object.values(filter))) ?? 0
}

export function listInvites(reader: Reader, filter: InviteFilter): Promise<InviteRow[]> {
  return reader.all(
    `SELECT * FROM vault_invites WHERE ${conditionOf(filter)} ORDER BY created_at`,
    Object.values(filter),
  )
}

type InviteKeys = Pick<InviteRow, 'uuid' | 'user_uuid' | 'shared_vault_uuid'>

/** Resolves to false when someone else was first. */
export async function deleteInvite({ transaction }: ClockedWrite, { uuid }: InviteKeys): Promise<boolean> {
  return (await transaction.run('DELETE FROM vault_invites WHERE uuid = ?', [uuid])) === 1
}

/** Resolves to how many of them were still pending. Each recipient is told, whoever asked. */
export async function cancelInvites(write: ClockedWrite, filter: InviteFilter): Promise<number> {
  // Without their messages, which can add up to 100 MB.
  const invites = await write.transaction.all<InviteKeys>(
    `SELECT uuid, user_uuid, shared_vault_uuid FROM vault_invites WHERE ${conditionOf(filter)} ORDER BY created_at`,
    Object.values(filter),
  )
  await write.clocks.lock(invites.map((invite) => invite.user_uuid))
  let cancelled = 0
  for (const invite of invites) {
    if (!(await deleteInvite(write, invite))) continue
    await notify(write, [invite.user_uuid], 'shared_vault_invite_canceled', invite.uuid, invite.shared_vault_uuid)
    cancelled++
  }
  return cancelled
}
