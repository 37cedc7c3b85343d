import { nowMicros, type Entity, type Reader, type Transaction } from '@notewarden/platform'
import type { PlanInvitation } from '@notewarden/protocol'
import type { UserRow } from '../users/user-store'

export interface InvitationRow {
  uuid: string
  inviter_uuid: string
  /** Normalised. It need not be an account's yet. */
  invitee_name: string
  /** Set once the invitee accepts or changes its name. From then on, the name decides nothing. */
  invitee_uuid: string | null
  status: PlanInvitation['status']
  created_at: number
  updated_at: number
}

export const invitationEntity: Entity<InvitationRow> = {
  table: 'plan_invitations',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    inviter_uuid: 'uuid',
    invitee_name: 'name',
    invitee_uuid: 'uuid?',
    status: 'name',
    created_at: 'integer',
    updated_at: 'integer',
  },
}

const FOR_INVITEE = '(invitee_uuid = ? OR (invitee_uuid IS NULL AND invitee_name = ?))'

export function listSent(reader: Reader, inviterUuid: string): Promise<InvitationRow[]> {
  return reader.all('SELECT * FROM plan_invitations WHERE inviter_uuid = ? ORDER BY created_at, uuid', [inviterUuid])
}

export function listPendingFor(reader: Reader, invitee: UserRow, limit: number): Promise<InvitationRow[]> {
  return reader.all(
    `SELECT * FROM plan_invitations WHERE ${FOR_INVITEE} AND status = 'sent' ORDER BY created_at DESC LIMIT ?`,
    [invitee.uuid, invitee.normal_name, limit],
  )
}

export function findPendingFor(reader: Reader, invitee: UserRow, uuid: string): Promise<InvitationRow | undefined> {
  return reader.get(`SELECT * FROM plan_invitations WHERE ${FOR_INVITEE} AND status = 'sent' AND uuid = ?`, [
    invitee.uuid,
    invitee.normal_name,
    uuid,
  ])
}

export function saveInvitation(transaction: Transaction, row: InvitationRow): Promise<void> {
  return transaction.insert(invitationEntity, [{ ...row, updated_at: nowMicros() }], 'replace')
}

/** Before an account gives up its name, so that whoever takes the name next does not get its invitations. */
export async function bindInvitations(transaction: Transaction, { uuid, normal_name }: UserRow): Promise<void> {
  const statement = 'UPDATE plan_invitations SET invitee_uuid = ? WHERE invitee_name = ? AND invitee_uuid IS NULL'
  await transaction.run(statement, [uuid, normal_name])
}
