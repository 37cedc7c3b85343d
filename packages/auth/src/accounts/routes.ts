import { BadRequest, Unauthorized, route, type HttpError, type Route } from '@notewarden/platform'
import { OLDEST_API, apiSchema, messageSchema, signInSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { passwordSchema, stepUpOf } from '../passwords/passwords'
import { deviceOf } from '../sessions/sessions'
import type { Accounts } from './accounts'
import { MISSING_SALT, hasSalt, keyParamsInputSchema } from '../users/key-params'
import { newNameSchema } from '../users/names'

const apiOrOldest = apiSchema.default(OLDEST_API)

function registration(accounts: Accounts, path: string, api: z.ZodType<string>): Route {
  return route({
    method: 'POST',
    path,
    summary: 'Register an account',
    access: 'public',
    body: keyParamsInputSchema
      .extend({ api, email: newNameSchema, password: passwordSchema, ephemeral: z.boolean().nullish() })
      .refine(hasSalt, MISSING_SALT),
    answer: signInSchema,
    handle: (request) => accounts.register(request.body, deviceOf(request, request.body)),
  })
}

/** The official server's statuses: 401 for a bad name or API version, and 400 for the rest. */
function refuseCredentialChange(message: string): HttpError {
  return /^(api|new_email):/.test(message) ? new Unauthorized(message) : new BadRequest(message)
}

function credentialChange(accounts: Accounts, method: 'PUT' | 'POST', path: string, api: z.ZodType<string>): Route {
  return route({
    method,
    path,
    summary: 'Change the password or the name; ends every session and opens a new one',
    access: 'write',
    body: keyParamsInputSchema
      .extend({
        current_password: passwordSchema,
        new_password: passwordSchema,
        new_email: newNameSchema.nullish(),
        api,
      })
      .refine(hasSalt, MISSING_SALT),
    refuseInput: refuseCredentialChange,
    answer: signInSchema,
    handle: (request) =>
      accounts.changeCredentials(request.caller.userUuid, request.body, deviceOf(request, request.body)),
  })
}

export function accountRoutes(accounts: Accounts): Route[] {
  return [
    registration(accounts, '/v1/users', apiSchema),
    registration(accounts, '/auth', apiOrOldest),
    credentialChange(accounts, 'PUT', '/v1/users/:ownUuid/attributes/credentials', apiSchema),
    credentialChange(accounts, 'PUT', '/v1/users/:ownUuid/password', apiSchema),
    credentialChange(accounts, 'POST', '/auth/change_pw', apiOrOldest),
    route({
      method: 'DELETE',
      path: '/v1/users/:ownUuid',
      summary: 'Delete the account; needs the x-server-password header',
      access: 'write',
      answer: messageSchema,
      async handle(request) {
        await accounts.deleteOwn(request.caller.userUuid, stepUpOf(request), request.visit.requestId)
        return { message: 'The account has been deleted.' }
      },
    }),
    route({
      method: 'GET',
      path: '/v1/meta',
      summary: 'Say that registration needs no captcha',
      access: 'public',
      bare: true,
      answer: z.object({}),
      handle: async () => ({}),
    }),
  ]
}
