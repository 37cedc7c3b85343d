import { toIsoMicros } from '@notewarden/platform'
import type { Item, SavedItem } from '@notewarden/protocol'
import type { ItemHead, ItemRow } from './item-store'

export function toSavedItem(row: ItemHead): SavedItem {
  return {
    uuid: row.uuid,
    user_uuid: row.user_uuid,
    content_type: row.content_type,
    auth_hash: row.auth_hash,
    duplicate_of: row.duplicate_of,
    deleted: row.deleted === 1,
    created_at: toIsoMicros(row.created_at),
    updated_at: toIsoMicros(row.updated_at),
    created_at_timestamp: row.created_at,
    updated_at_timestamp: row.updated_at,
    key_system_identifier: row.key_system_identifier,
    shared_vault_uuid: row.shared_vault_uuid,
    last_edited_by_uuid: row.last_edited_by_uuid,
  }
}

export function toItem(row: ItemRow): Item {
  const { content, enc_item_key, items_key_id, updated_with_session } = row
  return Object.assign(toSavedItem(row), { content, enc_item_key, items_key_id, updated_with_session })
}
