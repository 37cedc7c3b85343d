import { z } from 'zod'
import { microsSchema, uuidSchema } from './primitives'
import { encryptedMessageSchema, inviteSchema, notificationSchema, vaultSchema } from './vaults'

export const savedItemSchema = z.object({
  uuid: uuidSchema,
  user_uuid: uuidSchema,
  content_type: z.string(),
  auth_hash: z.string().nullable(),
  duplicate_of: z.string().nullable(),
  deleted: z.boolean(),
  created_at: z.string(),
  updated_at: z.string(),
  created_at_timestamp: microsSchema,
  updated_at_timestamp: microsSchema,
  key_system_identifier: z.string().nullable(),
  shared_vault_uuid: z.string().nullable(),
  last_edited_by_uuid: z.string().nullable(),
})
export type SavedItem = z.infer<typeof savedItemSchema>

export const itemSchema = savedItemSchema.extend({
  content: z.string().nullable(),
  enc_item_key: z.string().nullable(),
  items_key_id: z.string().nullable(),
  updated_with_session: z.string().nullable(),
})
export type Item = z.infer<typeof itemSchema>

export const rawUploadSchema = z.record(z.string(), z.unknown())
export type RawUpload = z.infer<typeof rawUploadSchema>

const anyValue = z.unknown().optional()

/** Only these fields are read. Each is judged with its item, so that one bad item does not fail its batch. */
const uploadSchema: z.ZodType<RawUpload> = z.object({
  uuid: anyValue,
  content_type: anyValue,
  content: anyValue,
  enc_item_key: anyValue,
  items_key_id: anyValue,
  auth_hash: anyValue,
  deleted: anyValue,
  duplicate_of: anyValue,
  created_at: anyValue,
  updated_at: anyValue,
  created_at_timestamp: anyValue,
  updated_at_timestamp: anyValue,
  key_system_identifier: anyValue,
  shared_vault_uuid: anyValue,
  last_edited_by_uuid: anyValue,
})

export const conflictTypeSchema = z.enum([
  'sync_conflict',
  'uuid_conflict',
  'uuid_error',
  'content_type_error',
  'content_error',
  'readonly_error',
  'shared_vault_not_member_error',
  'shared_vault_insufficient_permissions_error',
  'shared_vault_invalid_state',
  'shared_vault_snjs_version_error',
])
export type ConflictType = z.infer<typeof conflictTypeSchema>

export const conflictSchema = z.object({
  type: conflictTypeSchema,
  server_item: itemSchema.optional(),
  unsaved_item: rawUploadSchema.optional(),
})
export type Conflict = z.infer<typeof conflictSchema>

export const MAX_ITEMS_PER_SYNC = 10_000

export const syncRequestSchema = z.object({
  api: z.union([z.string(), z.number()]).nullish(),
  items: z.array(uploadSchema).max(MAX_ITEMS_PER_SYNC).nullish(),
  sync_token: z.string().max(4096).nullish(),
  cursor_token: z.string().max(4096).nullish(),
  limit: z.number().nullish(),
  content_type: z.string().max(255).nullish(),
  compute_integrity: z.boolean().nullish(),
  shared_vault_uuids: z.array(uuidSchema).max(1000).nullish(),
})
export type SyncRequest = z.infer<typeof syncRequestSchema>

const pageFields = {
  retrieved_items: z.array(itemSchema),
  sync_token: z.string(),
  cursor_token: z.string().optional(),
  integrity_hash: z.string().optional(),
  /** Ours alone: why some uploads are neither saved nor conflicts. They stay on the device. */
  no_space: z.string().optional(),
}

const currentSyncAnswerSchema = z.object({
  /** Ours alone: the server was restored, so its versions need not descend from those that this device has seen. */
  after_restore: z.literal(true).optional(),
  ...pageFields,
  saved_items: z.array(savedItemSchema),
  conflicts: z.array(conflictSchema),
  messages: z.array(encryptedMessageSchema),
  shared_vaults: z.array(vaultSchema),
  shared_vault_invites: z.array(inviteSchema),
  notifications: z.array(notificationSchema),
})
export type SyncAnswer = z.infer<typeof currentSyncAnswerSchema>

const oldestSyncAnswerSchema = z.object({
  ...pageFields,
  saved_items: z.array(itemSchema),
  unsaved: z.array(z.object({ item: rawUploadSchema, error: z.object({ tag: conflictTypeSchema }) })),
})
export type OldestSyncAnswer = z.infer<typeof oldestSyncAnswerSchema>

export const syncAnswerSchema = z.union([currentSyncAnswerSchema, oldestSyncAnswerSchema])

export const itemVersionSchema = z.object({ uuid: z.string(), updated_at_timestamp: z.number().nullish() })
export type ItemVersion = z.infer<typeof itemVersionSchema>
