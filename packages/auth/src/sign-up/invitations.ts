import { BadRequest, nowMicros } from '@notewarden/platform'
import type { Entity, Reader, Settings, Transaction } from '@notewarden/platform'
import { readSignUp } from './mode'

export interface SignUpInvitationRow {
  normal_name: string
  created_at: number
  expires_at: number
}

export const signUpInvitationEntity: Entity<SignUpInvitationRow> = {
  table: 'sign_up_invitations',
  primaryKey: ['normal_name'],
  columns: { normal_name: 'name', created_at: 'integer', expires_at: 'integer' },
}

function notInvited(): BadRequest {
  return new BadRequest(
    'This server accepts new accounts by invitation only. Ask its operator to invite this email, or to renew the invitation.',
  )
}

async function needsInvitation(reader: Reader, settings: Settings): Promise<boolean> {
  const { registration } = await readSignUp(reader, settings)
  if (registration === 'closed') throw new BadRequest('This server does not accept new accounts.')
  return registration === 'invite'
}

export async function checkMayRegister(reader: Reader, settings: Settings, name: string): Promise<void> {
  if (!(await needsInvitation(reader, settings))) return
  const statement = 'SELECT expires_at FROM sign_up_invitations WHERE normal_name = ? AND expires_at > ?'
  if ((await reader.get(statement, [name, nowMicros()])) === undefined) throw notInvited()
}

export async function removeInvitation(transaction: Transaction, name: string): Promise<boolean> {
  const statement = 'DELETE FROM sign_up_invitations WHERE normal_name = ? AND expires_at > ?'
  return (await transaction.run(statement, [name, nowMicros()])) > 0
}

/** Also while sign-up is open, so that the invitation cannot serve a second time later. Resolves to whether there was one. */
export async function spendInvitation(transaction: Transaction, settings: Settings, name: string): Promise<boolean> {
  const isNeeded = await needsInvitation(transaction, settings)
  const wasInvited = await removeInvitation(transaction, name)
  if (isNeeded && !wasInvited) throw notInvited()
  return wasInvited
}
