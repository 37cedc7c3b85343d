import { route, type Route } from '@notewarden/platform'
import { successSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { Totp } from './totp'

export function totpRoutes(totp: Totp): Route[] {
  return [
    route({
      method: 'GET',
      path: '/v1/users/:ownUuid/mfa-secret',
      summary: 'Get a TOTP secret, to be written to the MFA_SECRET setting',
      access: 'read',
      answer: successSchema.extend({ secret: z.string() }),
      handle: async ({ caller }) => ({ success: true as const, secret: await totp.proposeSecret(caller) }),
    }),
  ]
}
