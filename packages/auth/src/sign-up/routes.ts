import { BadRequest, DAY, NotFound, nowMicros, route, toIsoMillis } from '@notewarden/platform'
import type { Context, Route } from '@notewarden/platform'
import { invitationListSchema, newInvitationSchema, signUpSchema, type InvitationList } from '@notewarden/protocol'
import { z } from 'zod'
import { nameSchema, newNameSchema } from '../users/names'
import { findUserByName } from '../users/user-store'
import { removeInvitation, signUpInvitationEntity, type SignUpInvitationRow } from './invitations'
import { chooseSignUp, readSignUp } from './mode'

const MAX_OPEN_INVITATIONS = 10_000

function toInvitation(row: SignUpInvitationRow): InvitationList['invitations'][number] {
  return { email: row.normal_name, createdAt: toIsoMillis(row.created_at), expiresAt: toIsoMillis(row.expires_at) }
}

export function signUpInvitationRoutes({ database, events, settings, logger }: Context): Route[] {
  return [
    route({
      method: 'GET',
      path: '/admin/api/sign-up',
      summary: 'Say who may register, and whether a setting decides it',
      access: 'admin',
      answer: signUpSchema,
      handle: () => readSignUp(database, settings),
    }),
    route({
      method: 'PUT',
      path: '/admin/api/sign-up',
      summary: 'Open sign-up, close it, or limit it to invitations',
      access: 'admin',
      body: signUpSchema.pick({ registration: true }),
      answer: signUpSchema,
      async handle({ body }) {
        const chosen = await database.transaction((transaction) =>
          chooseSignUp(transaction, settings, body.registration),
        )
        logger.info(`Sign-up is set to ${chosen.registration}.`)
        return chosen
      },
    }),
    route({
      method: 'GET',
      path: '/admin/api/invitations',
      summary: 'List the open invitations to register',
      access: 'admin',
      answer: invitationListSchema,
      async handle() {
        const statement = 'SELECT * FROM sign_up_invitations WHERE expires_at > ? ORDER BY created_at DESC'
        const rows = await database.all<SignUpInvitationRow>(statement, [nowMicros()])
        const { registration } = await readSignUp(database, settings)
        return { registration, invitations: rows.map(toInvitation) }
      },
    }),
    route({
      method: 'POST',
      path: '/admin/api/invitations',
      summary: 'Let one name register once, or renew its invitation',
      access: 'admin',
      body: z.object({ email: newNameSchema, days: z.int().min(1).max(365).default(7) }),
      answer: newInvitationSchema,
      handle: ({ body: { email, days } }) =>
        database.transaction(async (transaction) => {
          if (await findUserByName(transaction, email)) throw new BadRequest('This name already has an account.')
          const now = nowMicros()
          await transaction.run('DELETE FROM sign_up_invitations WHERE expires_at <= ? OR normal_name = ?', [
            now,
            email,
          ])
          const open = await transaction.get<{ total: number }>('SELECT COUNT(*) AS total FROM sign_up_invitations')
          if ((open?.total ?? 0) >= MAX_OPEN_INVITATIONS) {
            throw new BadRequest(`${MAX_OPEN_INVITATIONS} invitations are open. Withdraw some first.`)
          }
          const row = { normal_name: email, created_at: now, expires_at: now + days * DAY }
          await transaction.insert(signUpInvitationEntity, [row], 'replace')
          const { registration } = await readSignUp(transaction, settings)
          // A mail would ask its reader to do what a closed server refuses.
          if (registration !== 'closed' && settings.SMTP_URL !== undefined) {
            await events.publish(transaction, 'sign-up-invited', { email, expiresAt: row.expires_at })
          }
          return { ...toInvitation(row), registration }
        }),
    }),
    route({
      method: 'DELETE',
      path: '/admin/api/invitations/:email',
      summary: 'Withdraw an invitation to register',
      access: 'admin',
      params: z.object({ email: nameSchema }),
      async handle({ params }) {
        const wasOpen = await database.transaction((transaction) => removeInvitation(transaction, params.email))
        if (!wasOpen) throw new NotFound('There is no open invitation for this name.')
      },
    }),
  ]
}
