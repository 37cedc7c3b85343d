import { BadRequest, type Reader, type Transaction } from '@notewarden/platform'
import type { FilesContext } from '../context'
import type { Permit } from './grant'

/** Membership as it is now, not as it was when a token was issued. */
export async function checkMembership(
  { vaults }: FilesContext,
  reader: Reader,
  userUuid: string,
  permit: Permit,
): Promise<void> {
  for (const spaceUuid of [permit.space_uuid, permit.targetUuid]) {
    if (spaceUuid === undefined || spaceUuid === userUuid) continue
    const permission = await vaults.permissionIn(reader, spaceUuid, userUuid)
    if (permission === undefined) throw new BadRequest('You are not a member of such a vault.')
    if (permission === 'read' && permit.operation !== 'read') throw new BadRequest('You may only read in this vault.')
  }
}

/** Lets a vault's members see its new usage. An account's own space has nobody to tell. */
export async function announceChange(
  { events }: FilesContext,
  transaction: Transaction,
  userUuid: string,
  spaceUuid: string,
  change: 'uploaded' | 'removed',
): Promise<void> {
  if (spaceUuid !== userUuid) await events.publish(transaction, 'vault-files-changed', { vaultUuid: spaceUuid, change })
}
