import { createHash } from 'node:crypto'
import { API, aNote, aRegistration, edited, useServer } from '@notewarden/testing'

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

it.each(['/items/sync', '/v1/items'])('gives the apps of 2019 their saved items whole at %s', async (path) => {
  const device = await server.register()
  const save = async (api, item) => (await device.request('POST', path, { api, items: [item] })).data
  // They know a time only as a date, to the millisecond.
  let note = aNote({ created_at_timestamp: undefined, updated_at_timestamp: undefined })
  for (let edit = 0; edit < 3; edit++) {
    note = edited(note)
    const { saved_items, conflicts } = await save('20190520', note)
    expect([saved_items, conflicts]).toMatchObject([[{ content: note.content, enc_item_key: note.enc_item_key }], []])
    note.updated_at = new Date(saved_items[0].updated_at).toISOString()
  }
  expect((await save(API, aNote())).saved_items[0]).not.toHaveProperty('content')
})

describe('a form-encoded body', () => {
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded; charset=UTF-8' }
  const submit = (path, fields, token, method = 'POST') =>
    server.request(method, path, {
      rawBody: typeof fields === 'string' ? fields : String(new URLSearchParams(fields)),
      headers,
      token,
    })

  it('registers, signs in, refreshes and ends a session', async () => {
    const account = aRegistration({ email: 'zoë+form@example.com', password: 'a b&c=d%', pw_cost: 110_000 })
    const first = (await submit('/auth', { ...account, ephemeral: false })).body.session
    const second = await server.signIn(account)
    const { session } = (await submit('/auth/sign_in', account)).body
    const refreshed = await submit(
      '/session/token/refresh',
      { refresh_token: session.refresh_token },
      session.access_token,
    )
    expect(refreshed.status).toBe(200)
    expect((await submit('/session', { uuid: second.sessionUuid }, first.access_token, 'DELETE')).status).toBe(204)
    expect((await sessionsOf(second.token)).status).toBe(401)
  })

  it.each([
    [
      'numbered fields',
      (notes) =>
        notes.flatMap((note, index) =>
          Object.entries(note).map(([name, value]) => [`items[${index}][${name}]`, value]),
        ),
    ],
    [
      "Rails's fields",
      (notes) => notes.flatMap((note) => Object.entries(note).map(([name, value]) => [`items[][${name}]`, value])),
    ],
    ['JSON in a field', (notes) => [['items', JSON.stringify(notes)]]],
  ])('saves items given as %s', async (_, toFields) => {
    const device = await server.register()
    const notes = [aNote({ content: `004:a+b/=${'c'.repeat(70_000)}` }), aNote()]
    const fields = [['api', API], ['limit', 10], ['compute_integrity', true], ...toFields(notes)]
    expect((await submit('/items/sync', fields, device.token)).body).toMatchObject({
      conflicts: [],
      integrity_hash: expect.any(String),
    })
    expect(await device.syncAll()).toMatchObject(notes.map(({ uuid, content }) => ({ uuid, content, deleted: false })))
  })

  it.each([
    ['email=%E0', /percent-encoded/],
    ['a[b][c][d]=1', /nested/],
    ['a=1&'.repeat(10_001), /10000 fields/],
    ['__proto__[0][version]=004', /version/],
  ])('is refused by its cause, case %#', async (text, cause) => {
    expect(await submit('/auth', text)).toMatchObject({
      status: 400,
      body: { error: { message: expect.stringMatching(cause) } },
    })
  })
})

it('keeps the privileges of an app of 2019, so that its hash agrees with ours', async () => {
  const device = await server.register()
  const save = async (api) => {
    const items = [aNote({ content_type: 'SN|Privileges' })]
    return (await post('/items/sync', { api, items, compute_integrity: true }, device.token)).body
  }
  const { saved_items, integrity_hash } = await save('20190520')
  expect(integrity_hash).toBe(
    createHash('sha256')
      .update(`${Date.parse(saved_items[0].updated_at)}`)
      .digest('hex'),
  )
  expect((await save(API)).conflicts).toMatchObject([{ type: 'content_type_error' }])
})
