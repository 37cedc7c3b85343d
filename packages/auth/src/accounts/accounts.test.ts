import { randomUUID } from 'node:crypto'
import { API, aRegistration, eventually, startServer, useServer } from '@notewarden/testing'

const server = useServer()

const register = (body) => server.request('POST', '/v1/users', { body })
const keyParamsOf = async (email) =>
  (await server.request('GET', `/auth/params?email=${encodeURIComponent(email)}`)).body
const sessionStatus = async (device) => (await device.request('GET', '/v1/sessions')).status

function changeCredentials(device, fields = {}) {
  return device.request('PUT', `/v1/users/${device.userUuid}/attributes/credentials`, {
    api: API,
    current_password: device.password,
    new_password: 'new password',
    identifier: device.email,
    pw_nonce: 'new nonce',
    version: '004',
    origination: 'password-change',
    created: '1700000000000',
    ...fields,
  })
}

describe('registration', () => {
  it.each(['20200115', '20240226'])(
    'gives API %s header tokens, its key parameters as sent, and no cookie',
    async (api) => {
      const sent = aRegistration({ api })
      const { body, headers } = await register(sent)
      const { email, pw_nonce, created, origination } = sent
      expect(body).toEqual({
        meta: { auth: {}, server: { filesServerUrl: server.url } },
        data: {
          user: { uuid: expect.any(String), email, protocolVersion: '004' },
          key_params: { identifier: email, pw_nonce, created, origination, version: '004' },
          session: {
            access_token: expect.stringMatching(/^1:[\w-]{36}:[\w-]{32}$/),
            refresh_token: expect.stringMatching(/^1:[\w-]{36}:[\w-]{32}$/),
            access_expiration: expect.any(Number),
            refresh_expiration: body.data.session.access_expiration + (31_556_926 - 60 * 86_400) * 1000,
            readonly_access: false,
          },
        },
      })
      expect(headers['set-cookie']).toBeUndefined()
    },
  )

  it.each(["o'neil@example.com", 'a__b@xn--bcher-kva.example', 'zoë🍋@example.com', 'a"b\\c%_?'])(
    'accepts the name %s',
    async (email) => {
      const device = await server.register({ email })
      expect((await server.signIn(device)).email).toBe(email)
    },
  )

  it('ignores letter case and surrounding spaces, but not accents', async () => {
    expect((await server.register({ email: '  Resume@Example.com ' })).email).toBe('resume@example.com')
    expect((await register(aRegistration({ email: 'RESUME@example.com' }))).status).toBe(400)
    expect((await register(aRegistration({ email: 'résumé@example.com' }))).status).toBe(200)
  })

  it('gives a name to only one of several who ask at once', async () => {
    const answers = await Promise.all([1, 2, 3, 4].map(() => register(aRegistration({ email: 'race@example.com' }))))
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400, 400])
  })

  it('stores neither the password nor a token, and logs neither', async () => {
    const device = await server.register()
    const stored = JSON.stringify([
      await server.query('SELECT * FROM users'),
      await server.query('SELECT * FROM sessions'),
      server.log(),
    ])
    expect(stored).toContain(device.sessionUuid)
    for (const secret of [device.password, device.token.split(':')[2], device.refreshToken.split(':')[2]]) {
      expect(stored).not.toContain(secret)
    }
  })

  it('can be turned off without locking anyone out', async () => {
    const closing = await startServer()
    const device = await closing.register()
    await closing.restart({ DISABLE_USER_REGISTRATION: 'true' })
    for (const path of ['/v1/users', '/auth']) {
      const answer = await closing.request('POST', path, { body: aRegistration() })
      expect(answer).toMatchObject({
        status: 400,
        data: { error: { message: 'This server does not accept new accounts.' } },
      })
    }
    expect((await closing.trySignIn(device)).status).toBe(200)
    expect(await sessionStatus(device)).toBe(200)
  })

  it('needs no captcha', async () => {
    expect((await server.request('GET', '/v1/meta')).body).toEqual({})
  })
})

describe('accounts of older protocols', () => {
  it('upgrade from 003 to 004, and can be rolled back', async () => {
    const old = await server.register({ version: '003', pw_cost: 110_000, pw_nonce: 'old nonce' })
    const oldParams = { identifier: old.email, version: '003', pw_cost: 110_000, pw_nonce: 'old nonce' }
    expect(await keyParamsOf(old.email)).toEqual(oldParams)
    expect(Object.keys((await server.trySignIn(old)).data).sort()).toEqual(['token', 'user'])

    const upgrade = await changeCredentials(old, { origination: 'protocol-upgrade' })
    expect(upgrade.data).toMatchObject({
      user: { protocolVersion: '004' },
      key_params: { origination: 'protocol-upgrade' },
    })
    expect(await sessionStatus(old)).toBe(401)

    const upgraded = await server.signIn({ email: old.email, password: 'new password' })
    const rollback = await changeCredentials(upgraded, { ...oldParams, new_password: old.password })
    expect(Object.keys(rollback.data).sort()).toEqual(['token', 'user'])
    expect(await keyParamsOf(old.email)).toEqual(oldParams)
  })

  it('get back every parameter of 001', async () => {
    const params = {
      version: '001',
      pw_cost: 3000,
      pw_salt: 'salt',
      pw_alg: 'sha512',
      pw_func: 'pbkdf2',
      pw_key_size: 512,
    }
    const { email } = await server.register({ ...params, pw_nonce: undefined })
    expect(await keyParamsOf(email)).toEqual({ ...params, email, identifier: email })
  })
})

describe('a change of credentials', () => {
  it('ends every session without erasing its device, and opens a new one', async () => {
    const device = await server.register()
    const others = [await server.signIn(device), await server.signIn(device, { ephemeral: true })]
    const { data } = await changeCredentials(device)

    expect(data.key_params).toMatchObject({
      pw_nonce: 'new nonce',
      origination: 'password-change',
      created: '1700000000000',
    })
    for (const ended of [device, ...others]) {
      expect(await ended.request('GET', '/v1/sessions')).toMatchObject({
        status: 401,
        body: { error: { tag: 'invalid-auth' } },
      })
    }
    expect((await server.request('GET', '/v1/sessions', { token: data.session.access_token })).data).toHaveLength(1)
    expect((await server.trySignIn(device)).status).toBe(401)
    expect((await server.trySignIn({ email: device.email, password: 'new password' })).status).toBe(200)
  })

  it('moves the account to a new name and frees the old one', async () => {
    const device = await server.register()
    const { data } = await changeCredentials(device, { new_email: ' Moved@Example.com' })
    expect(data).toMatchObject({
      user: { email: 'moved@example.com' },
      key_params: { identifier: 'moved@example.com' },
    })
    expect((await server.signIn({ email: 'moved@example.com', password: 'new password' })).userUuid).toBe(
      device.userUuid,
    )
    expect((await register(aRegistration({ email: device.email }))).status).toBe(200)
  })

  it('changes nothing when it is refused', async () => {
    const [device, neighbour] = [await server.register(), await server.register()]
    const before = await keyParamsOf(device.email)
    const refusals = [
      [{ current_password: 'wrong' }, 401],
      [{ new_email: neighbour.email }, 401],
      [{ new_email: 'two words' }, 401],
      [{ api: '1999' }, 401],
      [{ current_password: undefined }, 400],
      [{ new_password: undefined }, 400],
      [{ pw_nonce: undefined }, 400],
    ]
    for (const [fields, status] of refusals) {
      const answer = await changeCredentials(device, fields)
      expect([fields, answer.status, answer.data.error.tag]).toEqual([fields, status, undefined])
    }
    expect(await keyParamsOf(device.email)).toEqual(before)
    expect(await sessionStatus(device)).toBe(200)
    expect((await server.trySignIn(device)).status).toBe(200)
  })

  it('lets only one of two simultaneous changes through', async () => {
    const devices = await server.signedInDevices(2)
    const answers = await Promise.all(
      devices.map((device, n) => changeCredentials(device, { new_password: `p${n}`, pw_nonce: `n${n}` })),
    )
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401])
    const winner = answers.findIndex(({ status }) => status === 200)
    const { data } = await server.trySignIn({ email: devices[0].email, password: `p${winner}` })
    expect(data.key_params.pw_nonce).toBe(`n${winner}`)
  })
})

describe('deleting an account', () => {
  const remove = (device, uuid, password) =>
    device.request('DELETE', `/v1/users/${uuid}`, undefined, password && { 'x-server-password': password })

  it("needs the right password and the caller's own uuid", async () => {
    const device = await server.register()
    expect((await remove(device, device.userUuid)).status).toBe(400)
    expect((await remove(device, device.userUuid, 'wrong')).status).toBe(400)
    expect((await remove(device, 'undefined', device.password)).status).toBe(400)
    expect(await remove(device, randomUUID(), 'wrong')).toMatchObject({
      status: 401,
      data: { error: { message: 'Operation not allowed.' } },
    })
    expect(await sessionStatus(device)).toBe(200)
  })

  it('ends its sessions, frees its name, and leaves no row behind', async () => {
    const [device, other, revoked] = await server.signedInDevices(3)
    const neighbour = await server.register()
    await device.request('DELETE', `/v1/sessions/${revoked.sessionUuid}`)
    await server.admin('PUT', `/admin/api/users/${device.email}/subscription`, { plan: 'PLUS_PLAN' })

    expect((await remove(device, device.userUuid, device.password)).status).toBe(200)
    expect([await sessionStatus(other), await sessionStatus(neighbour)]).toEqual([401, 200])
    expect((await server.trySignIn(device)).status).toBe(401)
    expect((await server.register({ email: device.email })).userUuid).not.toBe(device.userUuid)
    await eventually(async () => {
      for (const table of ['sessions', 'settings', 'subscriptions']) {
        expect(await server.query(`SELECT * FROM ${table} WHERE user_uuid = ?`, [device.userUuid])).toEqual([])
      }
    })
  })

  it('can do without the password for old apps, but never accepts a wrong one', async () => {
    const device = await (await startServer({ REQUIRE_SERVER_PASSWORD: 'false' })).register()
    expect((await remove(device, device.userUuid, 'wrong')).status).toBe(400)
    expect((await remove(device, device.userUuid)).status).toBe(200)
  })
})
