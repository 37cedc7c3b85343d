import type { Entity, Reader } from '@notewarden/platform'
import type { Invite, Permission } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { RECORD_COLUMNS, toWireRecord, type RecordRow } from '../clock/records'
import type { Selection } from '../messages/inbox'
import { notifyEach, type Notice } from '../notifications/notifications'

export interface InviteRow extends RecordRow {
  shared_vault_uuid: string
  /** The recipient. */
  user_uuid: string
  sender_uuid: string
  permission: Permission
  encrypted_message: string
  /** Of the message, on the wire. */
  size?: number | null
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
    size: 'integer?',
  },
}

export function toInvite(row: InviteRow): Invite {
  const { shared_vault_uuid, user_uuid, sender_uuid, permission, encrypted_message } = row
  return { ...toWireRecord(row), shared_vault_uuid, user_uuid, sender_uuid, permission, encrypted_message }
}

export type InviteFilter = Partial<Pick<InviteRow, 'uuid' | 'shared_vault_uuid' | 'user_uuid' | 'sender_uuid'>>

export function selectionOf(filter: InviteFilter): Selection {
  const conditions = Object.keys(filter).map((column) => `${column} = ?`)
  return { sql: conditions.join(' AND '), values: Object.values(filter) }
}

export function findInvite(reader: Reader, filter: InviteFilter & { uuid: string }): Promise<InviteRow | undefined> {
  const { sql, values } = selectionOf(filter)
  return reader.get(`SELECT * FROM vault_invites WHERE ${sql}`, values)
}

type InviteKeys = Pick<InviteRow, 'uuid' | 'user_uuid' | 'shared_vault_uuid'>

/** Resolves to false when someone else was first. */
export async function deleteInvite({ transaction }: ClockedWrite, { uuid }: InviteKeys): Promise<boolean> {
  return (await transaction.run('DELETE FROM vault_invites WHERE uuid = ?', [uuid])) === 1
}

/** Resolves to how many of them were still pending. Each recipient is told, whoever asked. */
export async function cancelInvites(write: ClockedWrite, filter: InviteFilter): Promise<number> {
  // Without their messages, which can add up to 100 MB.
  const { sql, values } = selectionOf(filter)
  const invites = await write.transaction.all<InviteKeys>(
    `SELECT uuid, user_uuid, shared_vault_uuid FROM vault_invites WHERE ${sql} ORDER BY created_at`,
    values,
  )
  await write.clocks.lock(invites.map((invite) => invite.user_uuid))
  const cancelled: Notice[] = []
  for (const invite of invites) {
    const notice = { user_uuid: invite.user_uuid, primary_uuid: invite.uuid, secondary_uuid: invite.shared_vault_uuid }
    if (await deleteInvite(write, invite)) cancelled.push(notice)
  }
  await notifyEach(write, 'shared_vault_invite_canceled', cancelled)
  return cancelled.length
}
