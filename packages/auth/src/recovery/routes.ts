import { Unauthorized, route, type HttpError, type Route } from '@notewarden/platform'
import { FIRST_API_WITH_SESSIONS, apiSchema, isApiAtLeast, keyParamsSchema, signInSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { nameSchema } from '../users/names'
import { passwordSchema, stepUpOf } from '../passwords/passwords'
import { deviceOf } from '../sessions/sessions'
import { pkceSchema } from '../sign-in/pkce'
import type { Recovery } from './recovery'

const claimSchema = z.object({
  api_version: apiSchema.refine((api) => isApiAtLeast(api, FIRST_API_WITH_SESSIONS), 'is too old for recovery codes'),
  username: nameSchema,
  recovery_codes: z.string().min(1).max(256),
})

function refuseInput(message: string): HttpError {
  return new Unauthorized(message)
}

export function recoveryRoutes(recovery: Recovery): Route[] {
  return [
    route({
      method: 'POST',
      path: '/v1/recovery/codes',
      summary: 'Replace the recovery codes; needs the x-server-password header',
      access: 'write',
      answer: z.object({ recoveryCodes: z.string() }),
      handle: async (request) => ({
        recoveryCodes: await recovery.makeCodes(request.caller.userUuid, stepUpOf(request)),
      }),
    }),
    route({
      method: 'POST',
      path: '/v1/recovery/login-params',
      summary: 'Begin a sign-in with recovery codes',
      access: 'public',
      body: claimSchema.extend({ code_challenge: pkceSchema }),
      refuseInput,
      answer: z.object({ keyParams: keyParamsSchema }),
      handle: async ({ body, visit }) => ({ keyParams: await recovery.keyParams(body, visit.address) }),
    }),
    route({
      method: 'POST',
      path: '/v1/recovery/login',
      summary: 'Finish a sign-in with recovery codes; removes every second factor',
      access: 'public',
      body: claimSchema.extend({ password: passwordSchema, code_verifier: pkceSchema }),
      refuseInput,
      answer: signInSchema,
      handle: (request) => recovery.signIn(request.body, deviceOf(request, { api: request.body.api_version })),
    }),
  ]
}
