import { SECOND, toMillis } from '@notewarden/platform'
import { ContentType, type ConflictType, type Permission } from '@notewarden/protocol'
import type { ItemHead, ItemRow } from '../items/item-store'

import type { Upload } from './upload'

export interface Uploader {
  userUuid: string
  readOnly: boolean
  usesOldestApi: boolean
  /** False for a client library from before vaults, which would strip their fields. */
  knowsVaults: boolean
  permissionIn(vaultUuid: string): Permission | undefined
}

export interface Refusal {
  type: ConflictType
  showsStored: boolean
}

function isFromCurrentVersion({ base }: Upload, stored: ItemHead, usesOldestApi: boolean): boolean {
  if (usesOldestApi && base.time === 0) return true
  if (base.isExact) return base.time === stored.updated_at
  return usesOldestApi
    ? Math.abs(base.time - stored.updated_at) < SECOND
    : toMillis(base.time) === toMillis(stored.updated_at)
}

function judgeVaultRules(upload: Upload, stored: ItemHead | undefined, uploader: Uploader): ConflictType | undefined {
  const source = stored?.shared_vault_uuid ?? null
  const target = upload.shared_vault_uuid
  if (target !== null && upload.key_system_identifier === null) return 'shared_vault_invalid_state'
  if (target !== null && uploader.permissionIn(target) === undefined) return 'shared_vault_not_member_error'

  const changesVault = stored !== undefined && source !== target
  if (changesVault && (stored.deleted === 1 || upload.deleted === true)) return 'shared_vault_invalid_state'
  const isKey = upload.content_type === ContentType.VaultItemsKey || stored?.content_type === ContentType.VaultItemsKey
  const mayWrite = (vaultUuid: string | null): boolean => {
    const permission = vaultUuid === null ? 'admin' : uploader.permissionIn(vaultUuid)
    return permission === 'admin' || (permission === 'write' && !isKey)
  }
  if (!mayWrite(source) || !mayWrite(target) || (changesVault && stored.user_uuid !== uploader.userUuid)) {
    return 'shared_vault_insufficient_permissions_error'
  }
  if (!uploader.knowsVaults && (source !== null || upload.key_system_identifier !== null)) {
    return 'shared_vault_snjs_version_error'
  }
  return undefined
}

function judgeAccess(stored: ItemHead, uploader: Uploader): ConflictType | undefined {
  if (stored.shared_vault_uuid === null) return stored.user_uuid === uploader.userUuid ? undefined : 'uuid_conflict'
  return uploader.permissionIn(stored.shared_vault_uuid) === undefined ? 'shared_vault_not_member_error' : undefined
}

/** Decides access first: a conflict must never carry an item that the caller may not read. */
export function judgeUpload(upload: Upload, stored: ItemHead | undefined, uploader: Uploader): Refusal | undefined {
  const denial = stored && judgeAccess(stored, uploader)
  if (uploader.readOnly) return { type: 'readonly_error', showsStored: denial === undefined }
  if (denial !== undefined) return { type: denial, showsStored: false }
  if (stored !== undefined && !isFromCurrentVersion(upload, stored, uploader.usesOldestApi)) {
    return { type: 'sync_conflict', showsStored: true }
  }
  const type = judgeVaultRules(upload, stored, uploader)
  return type && { type, showsStored: type !== 'shared_vault_not_member_error' }
}

/** Whether a stale upload is one that was saved already, by a call whose answer was lost. */
export function isResend(upload: Upload, stored: ItemRow): boolean {
  if (upload.shared_vault_uuid !== stored.shared_vault_uuid) return false
  if (upload.deleted === true || stored.deleted === 1) return upload.deleted === true && stored.deleted === 1
  return (
    upload.content !== null &&
    upload.content === stored.content &&
    upload.content_type === stored.content_type &&
    upload.key_system_identifier === stored.key_system_identifier &&
    (['enc_item_key', 'items_key_id', 'auth_hash', 'duplicate_of'] as const).every(
      (field) => !upload[field] || upload[field] === stored[field],
    )
  )
}
