import { BadRequest, type Entity, type Reader } from '@notewarden/platform'
import type { Vault } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { RECORD_COLUMNS, toWireRecord, type RecordRow } from '../clock/records'
import type { SyncingContext } from '../context'
import { listMembers, userUuidsOf, type MemberRow } from '../members/member-store'

export interface VaultRow extends RecordRow {
  /** The owner, who is a member too. */
  user_uuid: string
}

export const vaultEntity: Entity<VaultRow> = {
  table: 'vaults',
  primaryKey: ['uuid'],
  columns: { ...RECORD_COLUMNS, user_uuid: 'uuid' },
}

export async function toVault({ database, usage }: SyncingContext, row: VaultRow): Promise<Vault> {
  return {
    ...toWireRecord(row),
    user_uuid: row.user_uuid,
    file_upload_bytes_used: await usage.bytesIn(database, [row.uuid]),
  }
}

export function listJoinedVaults(reader: Reader, userUuid: string): Promise<VaultRow[]> {
  return reader.all(
    'SELECT v.* FROM vault_members m JOIN vaults v ON v.uuid = m.shared_vault_uuid WHERE m.user_uuid = ? ORDER BY v.created_at',
    [userUuid],
  )
}

export async function ownedVaults(reader: Reader, userUuids: readonly string[]): Promise<string[]> {
  return (await reader.all<VaultRow>('SELECT uuid FROM vaults WHERE user_uuid IN (?)', [userUuids])).map(
    ({ uuid }) => uuid,
  )
}

/** A vault whose members' clocks are all held, so that nothing in it can change. */
export interface LockedVault extends VaultRow {
  members: MemberRow[]
}

export async function lockVault(
  { transaction, clocks }: ClockedWrite,
  uuid: string,
  others: readonly string[] = [],
): Promise<LockedVault | undefined> {
  let members: MemberRow[]
  do {
    members = await listMembers(transaction, uuid)
  } while (await clocks.lock([...others, ...userUuidsOf(members)]))
  // Deleted accounts have no clock, and the workers that remove two of them must still take turns.
  const vault = await transaction.get<VaultRow>(`SELECT * FROM vaults WHERE uuid = ? ${transaction.forUpdate}`, [uuid])
  return vault && { ...vault, members: await listMembers(transaction, uuid) }
}

/** The same for a vault that does not exist and for one that is none of the caller's business. */
export function noSuchVault(): BadRequest {
  return new BadRequest('You are not a member of such a vault.')
}

export async function lockJoinedVault(
  write: ClockedWrite,
  uuid: string,
  callerUuid: string,
  others: readonly string[] = [],
): Promise<LockedVault> {
  const vault = await lockVault(write, uuid, [callerUuid, ...others])
  write.clocks.ofCaller(callerUuid)
  if (!vault || !userUuidsOf(vault.members).includes(callerUuid)) throw noSuchVault()
  return vault
}

export function requireOwner(vault: VaultRow, callerUuid: string): void {
  if (vault.user_uuid !== callerUuid) throw new BadRequest("Only the vault's owner can do this.")
}
