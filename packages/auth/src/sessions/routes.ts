import {
  BadRequest,
  bearerToken,
  mapInTurn,
  route,
  toIsoMillis,
  type Caller,
  type HttpError,
  type Route,
} from '@notewarden/platform'
import {
  apiSchema,
  listedSessionSchema,
  sessionTokensSchema,
  uuidSchema,
  type ListedSession,
} from '@notewarden/protocol'
import { z } from 'zod'
import { describeDevice } from '../devices/describe-device'
import type { SessionRow } from './session-store'
import type { Sessions } from './sessions'

const tokenSchema = z.string().min(1)
const optionalUuid = z.object({ uuid: uuidSchema.optional() })

async function toListedSession(session: SessionRow, caller: Caller): Promise<ListedSession> {
  return {
    uuid: session.uuid,
    api_version: session.api_version,
    created_at: toIsoMillis(session.created_at),
    updated_at: toIsoMillis(session.updated_at),
    device_info: await describeDevice(session.user_agent),
    current: session.uuid === caller.sessionUuid,
    readonly_access: session.read_only === 1,
  }
}

function refuseRefresh(message: string): HttpError {
  return new BadRequest(message, message.startsWith('api:') ? 'invalid-parameters' : undefined)
}

export function sessionRoutes(sessions: Sessions): Route[] {
  return [
    ...['/v1/sessions/refresh', '/session/refresh'].map((path) =>
      route({
        method: 'POST',
        path,
        summary: 'Exchange a pair of tokens for a new pair',
        access: 'public',
        body: z.object({ access_token: tokenSchema, refresh_token: tokenSchema, api: apiSchema.nullish() }),
        refuseInput: refuseRefresh,
        answer: z.object({ session: sessionTokensSchema }),
        handle: async ({ body, headers }) => ({
          session: await sessions.refresh(body.access_token, body.refresh_token, headers.cookie),
        }),
      }),
    ),
    route({
      method: 'POST',
      path: '/session/token/refresh',
      summary: 'Refresh a session, with its access token in the Authorization header',
      access: 'public',
      body: z.object({ refresh_token: tokenSchema }),
      answer: z.object({ token: z.string(), session: sessionTokensSchema }),
      async handle({ body, headers }) {
        const session = await sessions.refresh(bearerToken(headers.authorization), body.refresh_token, headers.cookie)
        return { token: session.access_token, session }
      },
    }),
    ...['/v1/logout', '/auth/sign_out'].map((path) =>
      route({
        method: 'POST',
        path,
        summary: 'End the session whose access token, expired or not, is in the Authorization header',
        access: 'public',
        handle: ({ headers }) => sessions.signOut(bearerToken(headers.authorization), headers.cookie),
      }),
    ),
    route({
      method: 'GET',
      path: '/v1/sessions',
      summary: 'List the open sessions',
      access: 'read',
      answer: z.array(listedSessionSchema),
      handle: async ({ caller }) =>
        mapInTurn(await sessions.list(caller), (session) => toListedSession(session, caller)),
    }),
    route({
      method: 'GET',
      path: '/sessions',
      summary: 'List the open sessions',
      access: 'read',
      answer: z.object({ sessions: z.array(listedSessionSchema.extend({ user_agent: z.string().nullable() })) }),
      async handle({ caller }) {
        const listed = await mapInTurn(await sessions.list(caller), async (session) => ({
          ...(await toListedSession(session, caller)),
          user_agent: session.user_agent,
        }))
        return { sessions: listed }
      },
    }),
    route({
      method: 'DELETE',
      path: '/v1/sessions/:sessionUuid',
      summary: 'Revoke a session; its app erases its local data',
      access: 'write',
      params: z.object({ sessionUuid: uuidSchema }),
      handle: ({ caller, params }) => sessions.revoke(caller, params.sessionUuid),
    }),
    route({
      method: 'DELETE',
      path: '/session',
      summary: 'Revoke the session named in the body or the query',
      access: 'write',
      query: optionalUuid,
      body: optionalUuid,
      async handle({ caller, query, body }) {
        const uuid = body.uuid ?? query.uuid
        if (uuid === undefined) throw new BadRequest('Please provide the uuid of the session.')
        await sessions.revoke(caller, uuid)
      },
    }),
    ...['/v1/sessions', '/sessions', '/session/all'].map((path) =>
      route({
        method: 'DELETE',
        path,
        summary: 'Revoke every other session',
        access: 'write',
        handle: ({ caller }) => sessions.revokeOthers(caller),
      }),
    ),
  ]
}
