import { z } from 'zod'
import { roleNameSchema } from './plans'
import { uuidSchema } from './primitives'

const sharedFields = {
  uuid: uuidSchema,
  item_uuid: uuidSchema,
  content_type: z.string(),
  created_at: z.string(),
  updated_at: z.string(),
  shared_vault_uuid: z.string().nullable(),
}

export const listedRevisionSchema = z.object({ ...sharedFields, required_role: roleNameSchema })
export type ListedRevision = z.infer<typeof listedRevisionSchema>

export const revisionSchema = z.object({
  ...sharedFields,
  content: z.string().nullable(),
  items_key_id: z.string().nullable(),
  enc_item_key: z.string().nullable(),
  auth_hash: z.string().nullable(),
  key_system_identifier: z.string().nullable(),
  last_edited_by_uuid: z.string().nullable(),
  user_uuid: uuidSchema,
})
export type Revision = z.infer<typeof revisionSchema>
