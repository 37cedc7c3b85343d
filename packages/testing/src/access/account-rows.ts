import { API, aPkcePair, aRegistration } from '../device'
import { forEach, type AccessTable, type Attempt } from './attempt'
import { SETTING_NAME, type Scene } from './scene'

const USER = '/v1/users/{ownUuid}'

/** The actor's own token, relabelled as one of the victim's session. */
function aimed(token: string | undefined, { victim }: Scene): string {
  return (token ?? '1:none:none').replace(/:[^:]+:/, `:${victim.sessionUuid}:`)
}

const credentialChange: Attempt = {
  request: ({ victim }, { password }) => ({
    body: { ...aRegistration({ email: victim.email }), current_password: password, new_password: 'a new password' },
  }),
}

export const ACCOUNT_ROWS: AccessTable = {
  ...forEach(['GET /', 'GET /healthcheck', 'GET /openapi.json', 'GET /v1/meta'], { open: true }),
  ...forEach(
    ['POST /v1/users', 'POST /auth'],
    [
      { open: true, request: () => ({ body: aRegistration() }) },
      { status: 400, request: ({ victim }) => ({ body: aRegistration({ email: victim.email }) }) },
    ],
  ),
  ...forEach([`PUT ${USER}/attributes/credentials`, `PUT ${USER}/password`], credentialChange),
  'POST /auth/change_pw': {
    open: true,
    request: (_, { password }) => ({
      body: { ...aRegistration(), current_password: password, new_password: 'a new password' },
    }),
  },
  [`DELETE ${USER}`]: { request: (_, { password }) => ({ headers: { 'x-server-password': password } }) },

  ...forEach(['GET /v1/login-params', 'GET /auth/params'], {
    open: true,
    request: ({ victim }) => ({ query: { email: victim.email } }),
  }),
  'POST /v2/login-params': {
    open: true,
    request: ({ victim }) => ({ body: { email: victim.email, code_challenge: aPkcePair().code_challenge } }),
  },
  ...forEach(['POST /v1/login', 'POST /auth/sign_in'], {
    request: ({ victim }, { password }) => ({ body: { api: API, email: victim.email, password } }),
  }),
  'POST /v2/login': {
    async request({ server, victim: { email } }, { password }) {
      const { code_challenge, code_verifier } = aPkcePair()
      await server.request('POST', '/v2/login-params', { body: { api: API, email, code_challenge } })
      return { body: { api: API, email, password, code_verifier } }
    },
  },
  [`GET ${USER}/params`]: {},
  // Only the mail holds a token that works.
  ...forEach(['GET /confirm-address', 'POST /confirm-address'], {
    status: 400,
    request: ({ victim }) => ({ query: { token: `${victim.userUuid}.${'0'.repeat(32)}` } }),
  }),

  ...forEach(['POST /v1/sessions/refresh', 'POST /session/refresh'], {
    request: (scene, { token, refreshToken }) => ({
      body: { access_token: aimed(token, scene), refresh_token: aimed(refreshToken, scene) },
    }),
  }),
  'POST /session/token/refresh': {
    request: (scene, { token, refreshToken }) => ({
      headers: { Authorization: `Bearer ${aimed(token, scene)}` },
      body: { refresh_token: aimed(refreshToken, scene) },
    }),
  },
  ...forEach(['POST /v1/logout', 'POST /auth/sign_out'], {
    request: (scene, { token }) => ({ headers: { Authorization: `Bearer ${aimed(token, scene)}` } }),
  }),
  ...forEach(['GET /v1/sessions', 'GET /sessions'], { open: true }),
  ...forEach(['DELETE /v1/sessions', 'DELETE /sessions', 'DELETE /session/all'], { open: true }),
  'DELETE /v1/sessions/{sessionUuid}': {},
  'POST /v1/sockets/tokens': { open: true },
  'DELETE /session': { request: ({ otherSession }) => ({ body: { uuid: otherSession.sessionUuid } }) },

  ...forEach([`GET ${USER}/settings`, `GET ${USER}/settings/{name}`, `DELETE ${USER}/settings/{name}`], {}),
  [`PUT ${USER}/settings`]: { request: () => ({ body: { name: SETTING_NAME, value: 'changed' } }) },
  [`GET ${USER}/subscription-settings/{name}`]: { request: () => ({ params: { name: 'FILE_UPLOAD_BYTES_USED' } }) },
  [`PUT ${USER}/subscription-settings`]: { request: () => ({ body: { name: 'MUTE_SIGN_IN_EMAILS', value: 'muted' } }) },
}
