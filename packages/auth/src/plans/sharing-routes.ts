import { route, type Route } from '@notewarden/platform'
import { planInvitationSchema, successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { newNameSchema } from '../users/names'
import type { Sharing } from './sharing'

const invitationParams = z.object({ inviteUuid: uuidSchema.toLowerCase() })
const listSchema = z.object({ invitations: z.array(planInvitationSchema) })

export function sharingRoutes(sharing: Sharing): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v1/subscription-invites',
      summary: "Invite someone to share the account's plan",
      access: 'write',
      body: z.object({ identifier: newNameSchema }),
      answer: successSchema.extend({ sharedSubscriptionInvitationUuid: uuidSchema }),
      handle: async ({ caller, body }) => ({
        success: true as const,
        sharedSubscriptionInvitationUuid: await sharing.invite(caller.userUuid, body.identifier),
      }),
    }),
    route({
      method: 'GET',
      path: '/v1/subscription-invites',
      summary: 'List the invitations to its plan that the account has sent',
      access: 'read',
      answer: listSchema,
      handle: async ({ caller }) => ({ invitations: await sharing.sentBy(caller.userUuid) }),
    }),
    route({
      method: 'GET',
      path: '/v1/subscription-invites/received',
      summary: 'List the invitations to a plan that wait for the account',
      access: 'read',
      answer: listSchema,
      handle: async ({ caller }) => ({ invitations: await sharing.waitingFor(caller.userUuid) }),
    }),
    route({
      method: 'POST',
      path: '/v1/subscription-invites/:inviteUuid/accept',
      summary: 'Accept an invitation to a plan',
      access: 'write',
      params: invitationParams,
      answer: successSchema,
      async handle({ caller, params }) {
        await sharing.accept(caller.userUuid, params.inviteUuid)
        return { success: true as const }
      },
    }),
    route({
      method: 'DELETE',
      path: '/v1/subscription-invites/:inviteUuid',
      summary: 'Cancel an invitation, and end the plan that it gave',
      access: 'write',
      params: invitationParams,
      answer: successSchema,
      async handle({ caller, params }) {
        await sharing.cancel(caller.userUuid, params.inviteUuid)
        return { success: true as const }
      },
    }),
  ]
}
