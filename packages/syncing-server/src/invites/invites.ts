import { BadRequest, wireBytes } from '@notewarden/platform'
import type { Permission } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { newRecord } from '../clock/records'
import { userUuidsOf } from '../members/member-store'
import { INVITES } from '../messages/inbox'
import { refuseExcess } from '../messages/inbox-limits'
import { addMember } from '../vaults/membership'
import { lockJoinedVault, lockVault, requireOwner } from '../vaults/vault-store'
import {
  cancelInvites,
  deleteInvite,
  findInvite,
  inviteEntity,
  toInvite,
  type InviteFilter,
  type InviteRow,
} from '../members/invite-store'

interface InviteChange {
  encrypted_message: string
  permission?: Permission | null
}

function noSuchInvite(): BadRequest {
  return new BadRequest('There is no such invitation.')
}

async function getInvite({ transaction }: ClockedWrite, filter: InviteFilter & { uuid: string }): Promise<InviteRow> {
  const invite = await findInvite(transaction, filter)
  if (invite === undefined) throw noSuchInvite()
  return invite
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

  const invite = { ...draft, ...newRecord(clocks), size: wireBytes(draft.encrypted_message) }
  await transaction.insert(inviteEntity, [invite])
  await refuseExcess(transaction, INVITES, sender_uuid, user_uuid)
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
    size: wireBytes(change.encrypted_message),
    updated_at: write.clocks.tick(),
  }
  await write.transaction.insert(inviteEntity, [invite], 'replace')
  await refuseExcess(write.transaction, INVITES, senderUuid, invite.user_uuid)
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
