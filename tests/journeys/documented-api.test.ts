import { API, aRegistration, useServer } from '@notewarden/testing'

const server = useServer()

const post = (path, body, token) => server.request('POST', path, { body, token })
const sessionsOf = (token) => server.request('GET', '/sessions', { token })

it('takes a script from registration to sign-out in bare JSON', async () => {
  const account = aRegistration()
  const { email, password, pw_nonce } = account
  const registered = (await post('/auth', account)).body
  expect(Object.keys(registered).sort()).toEqual(['key_params', 'session', 'user'])

  const params = await server.request('GET', `/auth/params?email=${email}&api=${API}`)
  expect(params.body).toEqual({ identifier: email, pw_nonce, version: '004' })
  expect((await post('/auth/sign_in', { api: API, email, password: 'wrong' })).status).toBe(401)
  const signedIn = (await post('/auth/sign_in', { api: API, email, password, ephemeral: false })).body
  expect(signedIn).toMatchObject({ user: registered.user, key_params: registered.key_params })

  const change = { ...account, current_password: password, new_password: 'new', pw_nonce: 'new nonce' }
  const changed = (await post('/auth/change_pw', change, signedIn.session.access_token)).body
  expect(changed.key_params.pw_nonce).toBe('new nonce')
  expect((await sessionsOf(registered.session.access_token)).status).toBe(401)

  expect((await post('/auth/sign_out', undefined, changed.session.access_token)).status).toBe(204)
  expect((await sessionsOf(changed.session.access_token)).status).toBe(401)
})

it('answers as the oldest version when no version is named', async () => {
  const account = aRegistration({ api: undefined })
  for (const path of ['/auth', '/auth/sign_in']) {
    const { body } = await post(path, account)
    expect(Object.keys(body).sort()).toEqual(['token', 'user'])
    expect((await sessionsOf(body.token)).status).toBe(200)
  }
})

it("reads JSON that comes with curl's default content type", async () => {
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded' }
  expect((await server.request('POST', '/auth', { body: aRegistration(), headers })).status).toBe(200)
})

it('serves the enveloped twins without PKCE', async () => {
  const { email, password, userUuid, token } = await server.register()
  expect((await server.request('GET', `/v1/login-params?email=${email}`)).body.data.identifier).toBe(email)
  expect((await post('/v1/login', { api: API, email, password })).body.data.user.uuid).toBe(userUuid)
  expect((await server.request('GET', `/v1/users/${userUuid}/params`, { token })).body.data.origination).toBe(
    'registration',
  )
  expect((await server.request('GET', '/auth/params')).status).toBe(400)
})

it('lists sessions, and revokes one named in the body or in the query', async () => {
  const [first, second] = await server.signedInDevices(2)
  const script = await server.signIn(first, {}, { 'User-Agent': 'my-script/1' })
  expect((await script.request('DELETE', '/session', { uuid: first.sessionUuid })).status).toBe(204)
  expect((await script.request('DELETE', `/session?uuid=${second.sessionUuid}`)).status).toBe(204)
  expect((await script.request('DELETE', '/session')).status).toBe(400)
  expect((await sessionsOf(script.token)).body).toMatchObject({
    sessions: [
      {
        uuid: script.sessionUuid,
        user_agent: 'my-script/1',
        api_version: API,
        current: true,
        created_at: expect.any(String),
      },
    ],
  })
})

it('refreshes an expired token through either route, until a year has passed', async () => {
  const device = await server.register()
  server.advanceClock(61 * 86_400)
  expect(await sessionsOf(device.token)).toMatchObject({
    status: 498,
    body: { error: { tag: 'expired-access-token' } },
  })
  const { token, session } = (
    await post('/session/token/refresh', { refresh_token: device.refreshToken }, device.token)
  ).body
  expect((await sessionsOf(token)).status).toBe(200)

  const latest = (await post('/session/refresh', { access_token: token, refresh_token: session.refresh_token })).body
    .session
  server.advanceClock(366 * 86_400)
  const late = await post('/session/token/refresh', { refresh_token: latest.refresh_token }, latest.access_token)
  expect(late).toMatchObject({ status: 400, body: { error: { tag: 'expired-refresh-token' } } })
})
