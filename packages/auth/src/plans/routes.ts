import { NotFound, route, type Context, type Route } from '@notewarden/platform'
import { featureSchema, planNameSchema, subscriptionSchema, successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { nameSchema } from '../users/names'
import { findUserByName, getUser } from '../users/user-store'
import { featuresOf } from './features'
import type { Plans } from './plans'

const subscriptionAnswerSchema = successSchema.extend({
  user: z.object({ uuid: uuidSchema, email: z.string() }),
  subscription: subscriptionSchema.nullable(),
})

const grantSchema = z.object({
  plan: planNameSchema,
  endsAt: z.union([z.iso.datetime({ offset: true }), z.iso.date()], 'must be an ISO 8601 date').nullish(),
  uploadBytesLimit: z.int().min(-1).nullish(),
})

export function planRoutes({ database }: Context, plans: Plans): Route[] {
  async function describe(userUuid: string): Promise<z.infer<typeof subscriptionAnswerSchema>> {
    const { uuid, email } = await getUser(database, userUuid)
    return { success: true, user: { uuid, email }, subscription: (await plans.of(uuid)) ?? null }
  }

  return [
    route({
      method: 'GET',
      path: '/v1/users/:ownUuid/subscription',
      summary: "Read the account's plan",
      access: 'read',
      answer: subscriptionAnswerSchema,
      handle: ({ caller }) => describe(caller.userUuid),
    }),
    route({
      method: 'GET',
      path: '/v1/users/:ownUuid/features',
      summary: "List what the server provides for the account's roles",
      access: 'read',
      answer: successSchema.extend({ userUuid: uuidSchema, features: z.array(featureSchema) }),
      handle: async ({ caller: { userUuid, roles } }) => ({
        success: true as const,
        userUuid,
        features: featuresOf(roles, await plans.of(userUuid)),
      }),
    }),
    route({
      method: 'PUT',
      path: '/admin/api/users/:email/subscription',
      summary: "Replace an account's plan",
      access: 'admin',
      params: z.object({ email: nameSchema }),
      body: grantSchema,
      answer: subscriptionAnswerSchema,
      async handle({ params, body }) {
        const user = await findUserByName(database, params.email)
        if (user === undefined) throw new NotFound('There is no account with this name.')
        const endsAt = body.endsAt ? Date.parse(body.endsAt) * 1000 : undefined
        await plans.grant(user.uuid, { plan: body.plan, endsAt, uploadLimit: body.uploadBytesLimit ?? undefined })
        return describe(user.uuid)
      },
    }),
  ]
}
