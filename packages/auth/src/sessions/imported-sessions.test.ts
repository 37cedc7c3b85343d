import { createHash, randomUUID } from 'node:crypto'
import { useServer } from '@notewarden/testing'
import { sign } from 'jsonwebtoken'
import { UNKNOWN_HASH, cookieHash, revokedCookieSessionUuid } from './imported-tokens'

const server = useServer({ JWT_SECRET: 'short', LEGACY_JWT_SECRET: 'from the rails server' })

const sha = (text) => createHash('sha256').update(text).digest('hex')
const verdictOf = ({ status, data }) => [status, data?.error?.tag].join(' ').trim()
const call = (method, path, token, cookie, body) =>
  server.request(method, path, { token, body, headers: cookie ? { cookie } : {} })
const check = async (token, cookie) => verdictOf(await call('GET', '/v1/sessions', token, cookie))
const rewrite = (uuid, columns) =>
  server.query(
    `UPDATE sessions SET ${Object.keys(columns)
      .map((name) => `${name} = ?`)
      .join()} WHERE uuid = ?`,
    [...Object.values(columns), uuid],
  )

async function aCookieSession() {
  const [device, identifier] = [await server.register(), sha(randomUUID()).slice(32)]
  const uuid = device.sessionUuid
  await rewrite(uuid, { access_hash: cookieHash(identifier, sha('a')), refresh_hash: cookieHash(identifier, sha('r')) })
  const access = `access_token_${uuid}=a`
  return { device, uuid, token: `2:${identifier}`, access, both: `${access}; refresh_token_${uuid}=r` }
}

describe('a cookie session', () => {
  it('needs both halves, and finds its cookie among others', async () => {
    const [{ token, access, uuid }, other] = [await aCookieSession(), await aCookieSession()]
    const jar = `x=1; access_token_${randomUUID()}=0; access_token_${uuid}=old; ${other.access}; ${access}`
    const sync = await call('POST', '/v1/items', token, jar, { api: '20240226', items: [] })
    expect([sync.status, sync.headers['set-cookie']]).toEqual([200, undefined])
    for (const halves of [
      [token],
      [undefined, access],
      [other.token, access],
      [`1:${uuid}:a`],
      [token, `${access}x`],
    ]) {
      expect(await check(...halves)).toBe('401 invalid-auth')
    }
  })

  it.each(['/v1/sessions/refresh', '/session/refresh', '/session/token/refresh'])(
    'gets header tokens from %s, even if an answer is lost',
    async (path) => {
      const { token, access, both } = await aCookieSession()
      const refresh = (cookie) => call('POST', path, token, cookie, { access_token: token, refresh_token: token })
      expect(verdictOf(await refresh())).toBe('400 invalid-parameters')
      expect(verdictOf(await refresh(access))).toBe('400 invalid-refresh-token')
      expect(verdictOf(await refresh(both))).toBe('200')
      expect(await check(token, access)).toBe('498 expired-access-token')
      expect(await check((await refresh(both)).data.session.access_token)).toBe('200')
      server.advanceClock(121)
      expect(verdictOf(await refresh(both))).toBe('400 invalid-parameters')
    },
  )

  it('signs out, but not without its cookie', async () => {
    const { token, access } = await aCookieSession()
    expect(verdictOf(await call('POST', '/v1/logout', token))).toBe('401 invalid-auth')
    expect(verdictOf(await call('POST', '/v1/logout', token, access))).toBe('204')
    expect(await check(token, access)).toBe('401 invalid-auth')
  })
})

it('tells any token that names an imported revocation', async () => {
  const { sessionUuid } = await server.register()
  await rewrite(sessionUuid, { access_hash: UNKNOWN_HASH, revoked_at: 1 })
  expect(await check(`1:${sessionUuid}:anything`)).toBe('401 revoked-session')
  await rewrite(sessionUuid, { uuid: revokedCookieSessionUuid('abc') })
  expect(await check('2:abc')).toBe('401 revoked-session')
})

it.each(['x', 'a:b', 'y'.repeat(500)])(
  'accepts header token %# of another form, far from its expiry',
  async (secret) => {
    const { sessionUuid } = await server.register()
    await rewrite(sessionUuid, { access_hash: sha(secret), access_expires_at: 4e15, ends_at: 4e15 })
    expect(await check(`1:${sessionUuid}:${secret}`)).toBe('200')
  },
)

describe('an official JWT', () => {
  async function anOldAccount(version = '003') {
    const device = await server.register({ version, pw_cost: 110000 })
    const [{ password_hash }] = await server.query('SELECT password_hash FROM users WHERE uuid = ?', [device.userUuid])
    const claims = { user_uuid: device.userUuid, pw_hash: sha(password_hash) }
    const set = (column, value) =>
      server.query(`UPDATE users SET ${column} = ? WHERE uuid = ?`, [value, device.userUuid])
    return { device, set, jwt: (secret = 'short') => sign({ ...claims, jti: randomUUID() }, secret) }
  }

  it('works under either secret, as one listed session, until it signs out', async () => {
    const { jwt } = await anOldAccount()
    const token = jwt()
    expect(await Promise.all([check(token), check(token), check(jwt('wrong'))])).toEqual([
      '200',
      '200',
      '401 invalid-auth',
    ])
    expect((await call('GET', '/v1/sessions', token)).data).toHaveLength(2)
    expect(verdictOf(await call('POST', '/auth/sign_out', token))).toBe('204')
    expect([await check(token), await check(jwt('from the rails server'))]).toEqual(['401 invalid-auth', '200'])
  })

  it('is revoked with the other sessions, also if it was never used here', async () => {
    const { jwt, device } = await anOldAccount()
    const used = jwt()
    await check(used)
    await call('DELETE', '/v1/sessions', device.token)
    expect([await check(used), await check(jwt())]).toEqual(['401 revoked-session', '401 invalid-auth'])
  })

  it.each([
    ['password_hash', 'another'],
    ['key_params', '{"version":"004"}'],
    ['disabled_at', 1],
  ])('stops working when %s changes', async (column, value) => {
    const { jwt, set } = await anOldAccount()
    const token = jwt()
    expect(await check(token)).toBe('200')
    await set(column, value)
    expect([await check(token), await check(jwt())]).toEqual(['401 invalid-auth', '401 invalid-auth'])
  })
})
