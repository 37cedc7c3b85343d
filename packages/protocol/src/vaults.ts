import { z } from 'zod'
import { microsSchema, uuidSchema } from './primitives'

const record = { uuid: uuidSchema, created_at_timestamp: microsSchema, updated_at_timestamp: microsSchema }

export const permissionSchema = z.enum(['read', 'write', 'admin'])
export type Permission = z.infer<typeof permissionSchema>

export const vaultSchema = z.object({ ...record, user_uuid: uuidSchema, file_upload_bytes_used: z.int() })
export type Vault = z.infer<typeof vaultSchema>

export const memberSchema = z.object({
  ...record,
  user_uuid: uuidSchema,
  shared_vault_uuid: uuidSchema,
  permission: permissionSchema,
  is_designated_survivor: z.boolean(),
})
export type Member = z.infer<typeof memberSchema>

export const inviteSchema = z.object({
  ...record,
  shared_vault_uuid: uuidSchema,
  user_uuid: uuidSchema.describe('The recipient'),
  sender_uuid: uuidSchema,
  encrypted_message: z.string(),
  permission: permissionSchema,
})
export type Invite = z.infer<typeof inviteSchema>

export const encryptedMessageSchema = z.object({
  ...record,
  recipient_uuid: uuidSchema,
  sender_uuid: uuidSchema,
  encrypted_message: z.string(),
  replaceability_identifier: z.string().nullable(),
})
export type EncryptedMessage = z.infer<typeof encryptedMessageSchema>

export const notificationTypeSchema = z.enum([
  'user_added_to_shared_vault',
  'user_removed_from_shared_vault',
  'self_removed_from_shared_vault',
  'user_designated_as_survivor',
  'shared_vault_invite_canceled',
  'shared_vault_item_removed',
  'shared_vault_file_uploaded',
  'shared_vault_file_removed',
])
export type NotificationType = z.infer<typeof notificationTypeSchema>

export const notificationSchema = z.object({
  ...record,
  user_uuid: uuidSchema,
  type: notificationTypeSchema,
  payload: z.string().describe('JSON'),
})
export type Notification = z.infer<typeof notificationSchema>
