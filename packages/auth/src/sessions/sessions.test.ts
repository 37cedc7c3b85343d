import { randomUUID } from 'node:crypto'
import { eventually, useServer } from '@notewarden/testing'

const DAY = 86_400
const server = useServer()

const pairOf = (device) => ({ access_token: device.token, refresh_token: device.refreshToken })
const refresh = (body) => server.request('POST', '/v1/sessions/refresh', { body })
const verdictOf = ({ status, data }) => [status, data.error?.tag].join(' ').trim()
const check = async (token) => verdictOf(await server.request('GET', '/v1/sessions', { token }))

describe('the session check', () => {
  it('refuses a missing, malformed or unknown token with a bare 401', async () => {
    const device = await server.register()
    const tokens = [
      undefined,
      'nonsense',
      '1::',
      `1:${randomUUID()}:secret`,
      `1:${device.sessionUuid}:wrong`,
      device.refreshToken,
    ]
    for (const token of tokens) {
      const { status, body } = await server.request('GET', '/v1/sessions', { token })
      expect([status, body]).toEqual([401, { error: { tag: 'invalid-auth', message: 'Invalid login credentials.' } }])
    }
  })

  it('asks for a refresh after 60 days, and for the password after a year', async () => {
    const device = await server.register()
    server.advanceClock(59 * DAY)
    expect(await check(device.token)).toBe('200')
    server.advanceClock(2 * DAY)
    expect(await check(device.token)).toBe('498 expired-access-token')
    server.advanceClock(305 * DAY)
    expect(await check(device.token)).toBe('401 invalid-auth')
    expect(await refresh(pairOf(device))).toMatchObject({
      status: 400,
      data: { error: { tag: 'expired-refresh-token', message: 'The refresh token has expired.' } },
    })
  })

  it('honours an expiry that lies further ahead than the configured lifetime', async () => {
    const device = await server.register()
    server.advanceClock(-10 * DAY)
    expect(await check(device.token)).toBe('200')
    server.advanceClock(10 * DAY)
  })

  it('ends an ephemeral session after three days', async () => {
    const lasting = await server.register()
    const ephemeral = await server.signIn(lasting, { ephemeral: true })
    server.advanceClock(3 * DAY + 1)
    expect([await check(ephemeral.token), await check(lasting.token)]).toEqual(['401 invalid-auth', '200'])
  })

  it('keeps a legacy token alive for as long as it is used', async () => {
    const device = await server.register({ version: '003', pw_cost: 110_000 })
    const end = () => server.query('SELECT ends_at FROM sessions WHERE uuid = ?', [device.sessionUuid])
    const firstEnd = await end()
    server.advanceClock(300 * DAY)
    expect(await check(device.token)).toBe('200')
    await eventually(async () => expect(await end()).not.toEqual(firstEnd))
    server.advanceClock(300 * DAY)
    expect(await check(device.token)).toBe('200')
  })

  it('lets a read-only session read, and change nothing', async () => {
    const device = await server.register()
    await server.query('UPDATE sessions SET read_only = 1 WHERE uuid = ?', [device.sessionUuid])
    const own = `/v1/users/${device.userUuid}`
    expect((await device.request('GET', '/v1/sessions')).data).toEqual([])
    for (const write of [
      'POST /v1/logout',
      'DELETE /v1/sessions',
      `DELETE ${own}`,
      `PUT ${own}/settings`,
      `PUT ${own}/password`,
    ]) {
      expect(verdictOf(await device.request(...write.split(' ')))).toBe('401 read-only-access')
    }
  })
})

describe('a refresh', () => {
  it('replaces both tokens and moves both expiries', async () => {
    const { session: before } = (await server.trySignIn(await server.register())).data
    server.advanceClock(61 * DAY)
    const { session } = (await refresh(before)).data
    expect(session.access_token).not.toBe(before.access_token)
    expect(session.refresh_token).not.toBe(before.refresh_token)
    expect(session.access_expiration - before.access_expiration).toBeGreaterThanOrEqual(61 * DAY * 1000)
    expect(session.refresh_expiration - before.refresh_expiration).toBeGreaterThanOrEqual(61 * DAY * 1000)
    expect(await check(session.access_token)).toBe('200')
  })

  it('can be repeated for two minutes by a device that lost the answer', async () => {
    const device = await server.register()
    await refresh(pairOf(device))
    expect(await check(device.token)).toBe('498 expired-access-token')
    server.advanceClock(100)
    const { session } = (await refresh(pairOf(device))).data
    server.advanceClock(21)
    expect(verdictOf(await refresh(pairOf(device)))).toBe('400 invalid-parameters')
    expect([await check(device.token), await check(session.access_token)]).toEqual(['401 invalid-auth', '200'])
  })

  it.each([0, 1])('leaves answer %d of two overlapping refreshes usable', async (kept) => {
    const device = await server.register()
    const answers = await Promise.all([refresh(pairOf(device)), refresh(pairOf(device))])
    expect(verdictOf(await refresh(answers[kept].data.session))).toBe('200')
  })

  it.each([
    [{ refresh_token: undefined }, '400'],
    [{ access_token: 'nonsense' }, '400 invalid-parameters'],
    [{ api: '1999' }, '400 invalid-parameters'],
    [{ refresh_token: 'nonsense' }, '400 invalid-refresh-token'],
  ])('refuses %p and keeps the session', async (fields, verdict) => {
    const device = await server.register()
    expect(verdictOf(await refresh({ ...pairOf(device), ...fields }))).toBe(verdict)
    expect(await check(device.token)).toBe('200')
  })
})

describe('signing out', () => {
  it('ends this session alone, even with an expired token', async () => {
    const [device, other] = await server.signedInDevices(2)
    server.advanceClock(61 * DAY)
    expect((await device.request('POST', '/v1/logout')).status).toBe(204)
    expect(await check(device.token)).toBe('401 invalid-auth')
    expect(verdictOf(await refresh(pairOf(device)))).toBe('400 invalid-parameters')
    expect(verdictOf(await refresh(pairOf(other)))).toBe('200')
  })

  it('needs the secret', async () => {
    const device = await server.register()
    for (const token of [undefined, `1:${device.sessionUuid}:wrong`]) {
      expect(verdictOf(await server.request('POST', '/v1/logout', { token }))).toBe('401 invalid-auth')
    }
    expect(await check(device.token)).toBe('200')
  })
})

describe('the list of sessions', () => {
  it.each([
    ['Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0', 'Firefox 128.0 on Linux'],
    [
      'Mozilla/5.0 (X11; Linux x86_64) StandardNotes/3.195.1 Chrome/120.0 Safari/537.36',
      'Standard Notes Desktop 3.195.1 on Linux',
    ],
    ['okhttp/4.9.2', 'Android'],
    ['curl/8.5.0', 'Unknown Client on Unknown OS'],
  ])('describes %s, newest first', async (agent, device_info) => {
    const first = await server.register()
    server.advanceClock(1)
    const second = await server.signIn(first, {}, { 'User-Agent': agent })
    const time = expect.stringMatching(/^\d{4}-.*Z$/)
    expect((await first.request('GET', '/v1/sessions')).data).toEqual([
      {
        uuid: second.sessionUuid,
        api_version: '20200115',
        created_at: time,
        updated_at: time,
        device_info,
        current: false,
        readonly_access: false,
      },
      expect.objectContaining({ uuid: first.sessionUuid, current: true }),
    ])
  })
})

describe('revoking', () => {
  it('tells only the holder of the token, from the next request on', async () => {
    const [device, lost] = await server.signedInDevices(2)
    expect((await device.request('DELETE', `/v1/sessions/${lost.sessionUuid}`)).status).toBe(204)
    expect(await check(lost.token)).toBe('401 revoked-session')
    expect(await check(`1:${lost.sessionUuid}:wrong`)).toBe('401 invalid-auth')
    expect(verdictOf(await refresh(pairOf(lost)))).toBe('400 invalid-parameters')
    expect((await device.request('GET', '/v1/sessions')).data).toHaveLength(1)
  })

  it("refuses the current session, an unknown one and another account's", async () => {
    const [device, stranger] = [await server.register(), await server.register()]
    for (const uuid of [device.sessionUuid, randomUUID(), stranger.sessionUuid]) {
      expect((await device.request('DELETE', `/v1/sessions/${uuid}`)).status).toBe(400)
    }
    expect([await check(device.token), await check(stranger.token)]).toEqual(['200', '200'])
  })

  it.each(['/v1/sessions', '/sessions', '/session/all'])(
    'through %s ends all the others, ephemeral and legacy too',
    async (path) => {
      const [device, stranger] = [await server.register(), await server.register()]
      const others = [
        await server.signIn(device, { ephemeral: true }),
        await server.signIn(device, { api: '20190520' }),
      ]
      expect((await device.request('DELETE', path)).status).toBe(204)
      for (const other of others) expect(await check(other.token)).toBe('401 revoked-session')
      expect([await check(device.token), await check(stranger.token)]).toEqual(['200', '200'])
    },
  )
})

it('removes sessions that ended long ago, and no other', async () => {
  await server.register()
  server.advanceClock(400 * DAY)
  const { sessionUuid } = await server.register()
  await eventually(async () => expect(await server.query('SELECT uuid FROM sessions')).toEqual([{ uuid: sessionUuid }]))
})
