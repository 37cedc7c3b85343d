import { BadRequest, type Caller } from '@notewarden/platform'
import type { ClockedWrite } from '../clock/clock'
import { newRecord } from '../clock/records'
import type { MemberRow } from '../members/member-store'
import { addMember } from './membership'
import { ownedVaults, vaultEntity, type VaultRow } from './vault-store'

function vaultLimit({ roles }: Caller): number {
  if (roles.includes('PRO_USER')) return 1000
  return roles.includes('PLUS_USER') ? 3 : 1
}

export async function createVault(
  write: ClockedWrite,
  caller: Caller,
): Promise<{ vault: VaultRow; member: MemberRow }> {
  const { transaction, clocks } = write
  await clocks.lockCaller(caller.userUuid)
  if ((await ownedVaults(transaction, [caller.userUuid])).length >= vaultLimit(caller)) {
    throw new BadRequest('You have reached the limit of shared vaults for your account.')
  }
  const vault = { ...newRecord(clocks), user_uuid: caller.userUuid }
  await transaction.insert(vaultEntity, [vault])
  return { vault, member: await addMember(write, { ...vault, members: [] }, caller.userUuid, 'admin') }
}
