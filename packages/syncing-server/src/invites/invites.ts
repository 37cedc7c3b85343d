import { BadRequest } from '@notewarden/platform'
import type { Permission } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { newRecord } from '../clock/records'
import { userUuidsOf } from '../members/member-store'
import { addMember } from '../vaults/membership'
import { lockJoinedVault, lockVault, requireOwner } from '../vaults/vault-store'
import {
  cancelInvites,
  deleteInvite,
  inviteEntity,
  listInvites,
  toInvite,
  type InviteFilter,
  type InviteRow,
} from '../members/invite-store'

// A sync carries all of a recipient's invitations at once.
const PENDING_PER_PAIR = { invites: 100, bytes: 10_000_000 }
const PENDING_PER_SENDER = { invites: 1000, bytes: 100_000_000 }

interface InviteChange {
  encrypted_message: string
  permission?: Permission | null
}

function noSuchInvite(): BadRequest {
  return new BadRequest('There is no such invitation.')
}

async function getInvite({ transaction }: ClockedWrite, filter: InviteFilter): Promise<InviteRow> {
  const [invite] = await listInvites(transaction, filter)
  if (invite === undefined) throw noSuchInvite()
  return invite
}

async function refuseExcess({ transaction }: ClockedWrite, { sender_uuid, user_uuid }: InviteRow): Promise<void> {
  const pending = await transaction.all<{ user_uuid: string; size: number }>(
    'SELECT user_uuid, LENGTH(encrypted_message) AS size FROM vault_invites WHERE sender_uuid = ?',
    [sender_uuid],
  )
  const exceeds = (rows: typeof pending, limit: typeof PENDING_PER_PAIR): boolean =>
    rows.length > limit.invites || rows.reduce((bytes, { size }) => bytes + size, 0) > limit.bytes
  const toRecipient = pending.filter((row) => row.user_uuid === user_uuid)
  if (exceeds(pending, PENDING_PER_SENDER) || exceeds(toRecipient, PENDING_PER_PAIR)) {
    throw new BadRequest('Too many of your invitations are pending. Cancel some first.')
  }
}

export async function sendInvite(
  write: ClockedWrite,
  draft: Omit<InviteRow, 'uuid' | 'created_at' | 'updated_at'>,
): Promise<InviteRow> {
  const { transaction, clocks } = write
  const { shared_vault_uuid, sender_uuid, user_uuid } = draft
  const vault = await lockJoinedVault(write, shared_vault_uuid, sender_uuid, [user_uuid])
  requireOwner(vault, sender_uuid)
  if (userUuidsOf(vault.members).includes(user_uuid)) throw new BadRequest('That account is a member already.')
  await cancelInvites(write, { shared_vault_uuid, user_uuid })

  const invite = { ...draft, ...newRecord(clocks) }
  await transaction.insert(inviteEntity, [invite])
  await refuseExcess(write, invite)
  write.push([user_uuid], { type: 'USER_INVITED_TO_SHARED_VAULT', payload: { invite: toInvite(invite) } })
  return invite
}

export async function updateInvite(
  write: ClockedWrite,
  senderUuid: string,
  uuid: string,
  change: InviteChange,
): Promise<InviteRow> {
  const filter = { uuid, sender_uuid: senderUuid }
  await write.clocks.lockCaller(senderUuid, [(await getInvite(write, filter)).user_uuid])
  const current = await getInvite(write, filter)
  const permission = change.permission ?? current.permission
  const invite = {
    ...current,
    permission,
    encrypted_message: change.encrypted_message,
    updated_at: write.clocks.tick(),
  }
  await write.transaction.insert(inviteEntity, [invite], 'replace')
  await refuseExcess(write, invite)
  return invite
}

export async function acceptInvite(write: ClockedWrite, userUuid: string, uuid: string): Promise<void> {
  const filter = { uuid, user_uuid: userUuid }
  const vault = await lockVault(write, (await getInvite(write, filter)).shared_vault_uuid, [userUuid])
  write.clocks.ofCaller(userUuid)
  const invite = await getInvite(write, filter)
  if (vault === undefined || !(await deleteInvite(write, invite))) throw noSuchInvite()
  await addMember(write, vault, userUuid, invite.permission)
}

export async function declineInvite(write: ClockedWrite, callerUuid: string, uuid: string): Promise<void> {
  const invite = await getInvite(write, { uuid })
  const isParty = [invite.user_uuid, invite.sender_uuid].includes(callerUuid)
  if (!isParty || (await cancelInvites(write, { uuid })) === 0) throw noSuchInvite()
}
