import { API, aPkcePair, aRegistration, useServer } from '@notewarden/testing'

const server = useServer({ RATE_LIMITS: 'true', MAX_LOGIN_ATTEMPTS: '3', FAILED_LOGIN_LOCKOUT: '100' })

const from = (address) => ({ 'X-Forwarded-For': address })
const begin = (email, { code_challenge } = aPkcePair(), options = {}) =>
  server.request('POST', '/v2/login-params', { body: { api: API, email, code_challenge }, ...options })
const finish = ({ email, password }, { code_verifier }) =>
  server.request('POST', '/v2/login', { body: { api: API, email, password, code_verifier } })

describe('key parameters', () => {
  it('look the same for an unknown name as for a known one, whatever the letter case', async () => {
    const known = await begin((await server.register()).email)
    const unknown = await begin('nobody@example.com')
    expect(unknown.data).toEqual({
      identifier: 'nobody@example.com',
      pw_nonce: expect.stringMatching(/^[0-9a-f]{64}$/),
      version: '004',
    })
    expect(Object.keys(known.data)).toEqual(Object.keys(unknown.data))
    expect((await begin('somebody@example.com')).data.pw_nonce).not.toBe(unknown.data.pw_nonce)
    await server.restart()
    expect((await begin(' NOBODY@example.com ')).data).toEqual(unknown.data)
  })

  it("are the caller's own with a session, and anonymous with a bad token", async () => {
    const { email, token } = await server.register()
    expect((await begin('other', undefined, { token })).data).toMatchObject({
      identifier: email,
      origination: 'registration',
    })
    expect((await begin('other', undefined, { token: `${token}x` })).data.identifier).toBe('other')
  })

  it('need a name and a challenge', async () => {
    expect([(await begin(undefined)).status, (await begin('name', {})).status]).toEqual([400, 400])
  })
})

describe('signing in', () => {
  it('accepts the name in upper case with spaces', async () => {
    const { email, password, userUuid } = await server.register()
    expect((await server.signIn({ email: `${email.toUpperCase()}  `, password })).userUuid).toBe(userUuid)
  })

  it('answers a wrong password like an unknown name', async () => {
    const wrong = await server.trySignIn({ email: (await server.register()).email, password: 'wrong' })
    const unknown = await server.trySignIn({ email: 'unknown@example.com', password: 'wrong' })
    expect([wrong.status, wrong.data]).toEqual([401, { error: { message: 'Invalid email or password' } }])
    expect([unknown.status, unknown.body]).toEqual([401, wrong.body])
  })

  it('reads a long password to its end', async () => {
    const device = await server.register({ password: `${'x'.repeat(100)}a` })
    expect((await server.trySignIn({ email: device.email, password: `${'x'.repeat(100)}b` })).status).toBe(401)
    expect((await server.trySignIn(device)).status).toBe(200)
  })

  it.each([
    [{ password: undefined }, 'invalid-auth'],
    [{ code_verifier: undefined }, 'invalid-auth'],
    [{ api: undefined }, undefined],
    [{ api: '20000101' }, undefined],
  ])('refuses %p', async (fields, tag) => {
    const { status, data } = await server.trySignIn(await server.register(), fields)
    expect([status, data.error.tag]).toEqual([401, tag])
  })
})

describe('a PKCE challenge', () => {
  it('must have been stored, and for the same account', async () => {
    const [device, pair] = [await server.register(), aPkcePair()]
    expect((await finish(device, pair)).status).toBe(401)
    await begin((await server.register()).email, pair)
    expect((await finish(device, pair)).status).toBe(401)
  })

  it('is spent by the first attempt, right or wrong', async () => {
    const [device, pair] = [await server.register(), aPkcePair()]
    await begin(device.email, pair)
    const answers = await Promise.all([finish(device, pair), finish(device, pair)])
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401])
    await begin(device.email, pair)
    await finish({ email: device.email, password: 'wrong' }, pair)
    expect((await finish(device, pair)).status).toBe(401)
  })

  it('lasts an hour', async () => {
    const [device, early, late] = [await server.register(), aPkcePair(), aPkcePair()]
    for (const pair of [early, late]) await begin(device.email, pair)
    server.advanceClock(3500)
    expect((await finish(device, early)).status).toBe(200)
    server.advanceClock(101)
    expect((await finish(device, late)).status).toBe(401)
  })
})

describe('throttling', () => {
  async function guess(email, times, address) {
    const answers = await Promise.all(
      Array.from({ length: times }, () => server.trySignIn({ email, password: 'guess' }, {}, from(address))),
    )
    return answers.map(({ status }) => status).sort()
  }

  it('stops a guesser, but neither the owner elsewhere nor an open session', async () => {
    const device = await server.register()
    expect(await guess(device.email, 5, '192.0.2.1')).toEqual([401, 401, 401, 429, 429])
    const refused = await server.trySignIn(device, {}, from('192.0.2.1'))
    expect([refused.status, refused.data.error.message]).toEqual([
      429,
      expect.stringMatching(/Try again in \d+ seconds/),
    ])
    expect((await server.trySignIn(device, {}, from('192.0.2.2'))).status).toBe(200)
    expect((await device.request('GET', '/v1/sessions', undefined, from('192.0.2.1'))).status).toBe(200)
  })

  it('treats an unknown name alike, and an IPv6 /64 as one address', async () => {
    expect(await guess('ghost@example.com', 3, '2001:db8::1')).toEqual([401, 401, 401])
    expect(await guess('GHOST@example.com', 1, '2001:db8::2')).toEqual([429])
    expect(await guess('ghost@example.com', 1, '2001:db8:0:1::1')).toEqual([401])
  })

  it('doubles the wait up to the lockout setting, and forgets after a success', async () => {
    const device = await server.register()
    await guess(device.email, 2, '192.0.2.3')
    for (const seconds of [30, 60, 100]) {
      expect(await guess(device.email, 1, '192.0.2.3')).toEqual([401])
      const wait = Number((await server.trySignIn(device, {}, from('192.0.2.3'))).headers['retry-after'])
      expect(Math.ceil(wait / 10) * 10).toBe(seconds)
      server.advanceClock(seconds)
    }
    expect((await server.trySignIn(device, {}, from('192.0.2.3'))).status).toBe(200)
    expect(await guess(device.email, 3, '192.0.2.3')).toEqual([401, 401, 401])
  })

  it('counts wrong passwords on every route that takes one', async () => {
    const device = await server.register()
    await server.request('POST', '/auth/sign_in', { body: { email: device.email, password: 'guess' } })
    await device.request('POST', '/auth/change_pw', aRegistration({ current_password: 'guess', new_password: 'new' }))
    await device.request('DELETE', `/v1/users/${device.userUuid}`, undefined, { 'x-server-password': 'guess' })
    expect((await server.trySignIn(device)).status).toBe(429)
  })

  it.each([
    ['registrations', 30, (headers) => server.request('POST', '/v1/users', { body: aRegistration(), headers })],
    ['sign-in steps', 120, (headers) => begin('name', undefined, { headers })],
  ])('limits %s from one address to %d', async (_what, limit, send) => {
    const answers = await Promise.all(Array.from({ length: limit + 1 }, () => send(from('192.0.2.4'))))
    expect(answers.map(({ status }) => status).filter((status) => status !== 200)).toEqual([429])
    expect((await send(from('192.0.2.5'))).status).toBe(200)
  })
})
