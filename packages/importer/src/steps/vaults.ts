import { randomUUID } from 'node:crypto'
import { notificationTypeSchema, permissionSchema } from '@notewarden/protocol'
import {
  inviteEntity,
  memberEntity,
  messageEntity,
  notificationEntity,
  vaultEntity,
} from '@notewarden/syncing-server/records'
import type { MemberRow, RecordRow } from '@notewarden/syncing-server/records'
import { z } from 'zod'
import { parseJson, type SourceRow } from '../official/rows'
import { Batch, NO_ACCOUNT, importTable, noteTime, type Pass } from '../pass/pass'

const NO_VAULT = 'without a vault'
const permissionOrLeast = permissionSchema.catch('read')
const payloadSchema = z.object({
  type: notificationTypeSchema,
  primaryIdentifier: z.string().max(36),
  secondaryIdentifier: z.string().max(36).nullish(),
})

/** `scopeUuid` is whom a sync delivers it to. */
function recordOf(pass: Pass, row: SourceRow, scopeUuid: string): RecordRow {
  noteTime(pass, scopeUuid, row.times().updated_at)
  return { uuid: row.text('uuid') ?? '', ...row.times() }
}

async function importMembers(pass: Pass): Promise<void> {
  const batch = new Batch(pass, memberEntity)
  await importTable(pass, 'Vault members', 'shared_vault_users', batch, (row): MemberRow | string => {
    const vault = pass.vaults.find(row.text('shared_vault_uuid'))
    const account = pass.accounts.find(row.text('user_uuid'))
    if (vault === undefined || account === undefined) return vault ? NO_ACCOUNT : NO_VAULT
    if (vault.memberUuids.has(account.uuid)) return 'listed twice'
    vault.memberUuids.add(account.uuid)
    const isOwner = account.uuid === vault.ownerUuid
    return {
      ...recordOf(pass, row, vault.uuid),
      shared_vault_uuid: vault.uuid,
      user_uuid: account.uuid,
      permission: isOwner ? 'admin' : permissionOrLeast.parse(row.text('permission')),
      is_designated_survivor: isOwner ? 0 : row.flag('is_designated_survivor'),
    }
  })
  for (const { uuid, ownerUuid, memberUuids } of pass.vaults.values()) {
    if (memberUuids.has(ownerUuid)) continue
    memberUuids.add(ownerUuid)
    const time = pass.latest.get(uuid) ?? 1
    await batch.add({
      uuid: randomUUID(),
      created_at: time,
      updated_at: time,
      shared_vault_uuid: uuid,
      user_uuid: ownerUuid,
      permission: 'admin',
      is_designated_survivor: 0,
    })
  }
  await batch.flush()
}

function importInvites(pass: Pass): Promise<void> {
  const pending = new Set<string>()
  return importTable(pass, 'Vault invitations', 'shared_vault_invites', new Batch(pass, inviteEntity), (row) => {
    const vault = pass.vaults.find(row.text('shared_vault_uuid'))
    const account = pass.accounts.find(row.text('user_uuid'))
    if (vault === undefined || account === undefined) return vault ? NO_ACCOUNT : NO_VAULT
    if (vault.memberUuids.has(account.uuid) || pending.has(vault.uuid + account.uuid)) {
      return 'of someone who is in or invited already'
    }
    pending.add(vault.uuid + account.uuid)
    return {
      ...recordOf(pass, row, account.uuid),
      shared_vault_uuid: vault.uuid,
      user_uuid: account.uuid,
      sender_uuid: pass.accounts.find(row.text('sender_uuid'))?.uuid ?? vault.ownerUuid,
      permission: permissionOrLeast.parse(row.text('permission')),
      size: row.bytes('encrypted_message').length,
      encrypted_message: row.text('encrypted_message') ?? '',
    }
  })
}

function importMessages(pass: Pass): Promise<void> {
  return importTable(pass, 'Messages', 'messages', new Batch(pass, messageEntity), (row) => {
    const recipient = pass.accounts.find(row.text('recipient_uuid'))
    if (recipient === undefined) return NO_ACCOUNT
    return {
      ...recordOf(pass, row, recipient.uuid),
      recipient_uuid: recipient.uuid,
      sender_uuid: pass.accounts.find(row.text('sender_uuid'))?.uuid ?? row.text('sender_uuid') ?? '',
      size: row.bytes('encrypted_message').length,
      replaceability_identifier: row.text('replaceability_identifier'),
      encrypted_message: row.text('encrypted_message') ?? '',
    }
  })
}

function importNotifications(pass: Pass): Promise<void> {
  return importTable(pass, 'Notifications', 'notifications', new Batch(pass, notificationEntity), (row) => {
    const account = pass.accounts.find(row.text('user_uuid'))
    const payload = parseJson(payloadSchema, row.text('payload'))
    if (account === undefined || payload === undefined) return account ? 'that the apps would ignore' : NO_ACCOUNT
    const { type, primaryIdentifier: primary_uuid, secondaryIdentifier } = payload
    // A new device would act on it, and drop a vault that the account has joined again.
    if (type === 'self_removed_from_shared_vault' && pass.vaults.find(primary_uuid)?.memberUuids.has(account.uuid)) {
      return 'outdated'
    }
    return {
      ...recordOf(pass, row, account.uuid),
      user_uuid: account.uuid,
      type,
      primary_uuid,
      secondary_uuid: secondaryIdentifier ?? null,
    }
  })
}

export async function importVaults(pass: Pass): Promise<void> {
  await importTable(pass, 'Vaults', 'shared_vaults', new Batch(pass, vaultEntity), (row) => {
    const owner = pass.accounts.find(row.text('user_uuid'))
    const uuid = row.text('uuid') ?? ''
    if (owner === undefined) return 'without an owner'
    pass.vaults.set(uuid.toLowerCase(), { uuid, ownerUuid: owner.uuid, memberUuids: new Set() })
    return { ...recordOf(pass, row, uuid), user_uuid: owner.uuid }
  })
  for (const step of [importMembers, importInvites, importMessages, importNotifications]) await step(pass)
}
