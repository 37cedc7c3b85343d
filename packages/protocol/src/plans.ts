import { z } from 'zod'
import { microsSchema, uuidSchema } from './primitives'

export const planNameSchema = z.enum(['PLUS_PLAN', 'PRO_PLAN'])
export type PlanName = z.infer<typeof planNameSchema>

export const roleNameSchema = z.enum(['CORE_USER', 'PLUS_USER', 'PRO_USER'])
export type RoleName = z.infer<typeof roleNameSchema>

/** The apps keep only the name, but the wire format gives each role an id. */
export const ROLE_UUIDS: Record<RoleName, string> = {
  CORE_USER: '00000000-0000-4000-8000-000000000001',
  PLUS_USER: '00000000-0000-4000-8000-000000000002',
  PRO_USER: '00000000-0000-4000-8000-000000000003',
}

export const subscriptionSchema = z.object({
  uuid: uuidSchema,
  planName: planNameSchema,
  endsAt: microsSchema,
  createdAt: microsSchema,
  updatedAt: microsSchema,
  renewedAt: microsSchema.nullable(),
  cancelled: z.literal([0, 1]),
  subscriptionId: z.int(),
  subscriptionType: z.enum(['regular', 'shared']),
  userUuid: uuidSchema,
})
export type Subscription = z.infer<typeof subscriptionSchema>

export const planInvitationSchema = z.object({
  uuid: uuidSchema,
  inviterIdentifier: z.string(),
  inviterIdentifierType: z.literal('email'),
  inviteeIdentifier: z.string(),
  inviteeIdentifierType: z.enum(['email', 'hash']),
  status: z.enum(['sent', 'accepted', 'canceled', 'declined']),
  subscriptionId: z.int(),
  createdAt: microsSchema,
  updatedAt: microsSchema,
})
export type PlanInvitation = z.infer<typeof planInvitationSchema>

export const featureSchema = z.object({
  identifier: z.string(),
  permission_name: z.string(),
  role_name: roleNameSchema,
  no_expire: z.boolean(),
  expires_at: microsSchema.optional(),
})
export type Feature = z.infer<typeof featureSchema>
