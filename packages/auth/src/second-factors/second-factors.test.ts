import { API, aPkcePair, totpCode, useServer } from '@notewarden/testing'

const server = useServer({ MAX_LOGIN_ATTEMPTS: '3' })

const SECRET = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ'

// Each test begins as a time step does, so that none ends in the middle of it.
let offset = 0
beforeEach(() => {
  const millis = 30_000 - ((Date.now() + offset) % 30_000)
  offset += millis
  server.advanceClock(millis / 1000)
})
const code = (steps = 0, secret = SECRET) => totpCode(secret, Date.now() + offset + steps * 30_000)

const outcome = ({ status, data }) => data.error?.tag ?? status
const own = (device, path = '') => `/v1/users/${device.userUuid}${path}`
const withPassword = ({ password }) => ({ 'x-server-password': password })
const post = (path, body, options = {}) => server.request('POST', path, { body: { api: API, ...body }, ...options })
const enrol = (device, value = SECRET, totpToken = undefined) =>
  device.request('PUT', own(device, '/settings'), { name: 'MFA_SECRET', value, totpToken })
const readCodes = (device, headers = withPassword(device)) =>
  device.request('GET', own(device, '/settings/recovery_codes'), undefined, headers)
const begin = ({ email }, fields = {}, options = {}) =>
  post('/v2/login-params', { email, code_challenge: aPkcePair().code_challenge, ...fields }, options)
const finish = ({ email, password }, { code_verifier }) => post('/v2/login', { email, password, code_verifier })

async function enrolled() {
  const device = await server.register()
  expect((await enrol(device)).status).toBe(200)
  return device
}

async function recover(device, recovery_codes, password = device.password) {
  const claim = { api_version: API, username: device.email, recovery_codes, password, ...aPkcePair() }
  const first = await post('/v1/recovery/login-params', claim)
  return first.status === 200 ? post('/v1/recovery/login', claim) : first
}

describe('enrolment', () => {
  it('proposes a stable secret, checks the code against it, and seals it', async () => {
    const device = await server.register()
    const propose = () => device.request('GET', own(device, '/mfa-secret'))
    const { secret } = (await propose()).data
    expect(secret).toMatch(/^[A-Z2-7]{32}$/)
    expect((await propose()).data.secret).toBe(secret)
    for (const wrong of [code(), '', 'éééééé']) expect((await enrol(device, secret, wrong)).status).toBe(400)
    expect((await enrol(device, secret, code(0, secret))).data).toEqual({ success: true })
    expect((await propose()).status).toBe(400)
    const stored = JSON.stringify(await server.query('SELECT value FROM settings'))
    expect(stored).not.toContain(secret)
    expect(stored).not.toContain((await readCodes(device)).data.setting.value)
  })

  it('is neither overwritten nor emptied, and ends only with the password', async () => {
    const device = await enrolled()
    const disable = (headers) => device.request('DELETE', own(device, '/settings/mfa_secret'), undefined, headers)
    for (const value of ['AAAAAAAA', '', null]) expect((await enrol(device, value)).status).toBe(400)
    for (const headers of [{}, withPassword({ password: 'wrong' })]) expect((await disable(headers)).status).toBe(400)
    expect(outcome(await begin(device))).toBe('mfa-required')
    expect((await disable(withPassword(device))).status).toBe(200)
    expect([(await server.trySignIn(device)).status, (await readCodes(device)).status]).toEqual([200, 400])
  })

  it('takes a secret that is not base32, which no code then fits', async () => {
    const device = await server.register()
    expect((await enrol(device, 'fake_secret')).status).toBe(200)
    expect(outcome(await begin(device, { mfa_code: '123456' }))).toBe('mfa-invalid')
  })
})

describe('a code', () => {
  it('may be one step off, comes in any mfa_ field, and works once', async () => {
    const device = await enrolled()
    const { mfa_key } = (await begin(device)).data.error.payload
    const outcomes = []
    for (const steps of [-2, 2, -1, -1, 1, 0]) outcomes.push(outcome(await begin(device, { [mfa_key]: code(steps) })))
    expect(outcomes).toEqual(['mfa-invalid', 'mfa-invalid', 200, 'mfa-invalid', 200, 'mfa-invalid'])
  })

  it('admits one of two simultaneous sign-ins', async () => {
    const device = await enrolled()
    const answers = await Promise.all([1, 2].map(() => server.trySignIn(device, { mfa_code: code() })))
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401])
  })

  it.each([
    ['/auth/params', '/auth/sign_in'],
    ['/v1/login-params', '/v1/login'],
  ])('is checked by %s and spent by %s', async (paramsPath, signInPath) => {
    const { email, password } = await enrolled()
    const params = (query) => server.request('GET', `${paramsPath}?email=${email}${query}`)
    const signIn = (fields) => post(signInPath, { email, password, ...fields })
    expect([await params(''), await signIn({})].map(outcome)).toEqual(['mfa-required', 'mfa-required'])
    expect(outcome(await params(`&mfa_code=${code()}`))).toBe(200)
    expect(outcome(await signIn({ mfa_code: code(), password: 'mistyped' }))).toBe(401)
    expect(outcome(await signIn({ mfa_code: code() }))).toBe(200)
    expect(outcome(await signIn({ mfa_code: code() }))).toBe('mfa-invalid')
  })

  it('is throttled when wrong but not when missing, and only at that address', async () => {
    const device = await enrolled()
    for (const mfa_code of [undefined, '', null, ' ']) {
      expect(outcome(await begin(device, { mfa_code }))).toBe('mfa-required')
    }
    for (const mfa_code of [code(5), 'x', 7]) expect(outcome(await begin(device, { mfa_code }))).toBe('mfa-invalid')
    expect(outcome(await begin(device, { mfa_code: code() }))).toBe(429)
    expect(outcome(await server.trySignIn(device, { mfa_code: code() }, { 'X-Forwarded-For': '192.0.2.1' }))).toBe(200)
  })
})

describe('a PKCE challenge', () => {
  it('proves nothing if it is older than the second factor', async () => {
    const [device, anonymous, signedIn] = [await server.register(), aPkcePair(), aPkcePair()]
    await begin(device, anonymous)
    await begin(device, signedIn, { token: device.token })
    await enrol(device)
    expect([await finish(device, anonymous), await finish(device, signedIn)].map(outcome)).toEqual([401, 401])
  })

  it("counts with the account's own session, but not with another's session or code", async () => {
    const [device, other, pair] = [await enrolled(), await enrolled(), aPkcePair()]
    await begin(device, pair, { token: other.token })
    expect(outcome(await finish(device, pair))).toBe(401)
    await begin(other, { ...pair, mfa_code: code() })
    expect(outcome(await finish(device, pair))).toBe(401)
    await begin(device, pair, { token: device.token })
    expect(outcome(await finish(device, pair))).toBe(200)
  })
})

describe('recovery codes', () => {
  it('are made and read with the password alone, and replaced when used', async () => {
    const device = await server.register()
    const make = (headers) => device.request('POST', '/v1/recovery/codes', undefined, headers)
    const { recoveryCodes } = (await make(withPassword(device))).data
    expect(recoveryCodes).toMatch(/^[0-9A-F]{4}( [0-9A-F]{4}){9}$/)
    expect([await make({}), await readCodes(device, {})].map(outcome)).toEqual([400, 400])
    expect((await readCodes(device)).data.setting.value).toBe(recoveryCodes)
    expect(outcome(await recover(device, recoveryCodes))).toBe(200)
    expect((await readCodes(device)).data.setting.value).not.toBe(recoveryCodes)
  })

  it('need the password, work once and switch TOTP off', async () => {
    const device = await enrolled()
    const codes = (await readCodes(device)).data.setting.value
    expect([await recover(device, codes, 'wrong'), await begin(device)].map(outcome)).toEqual([401, 'mfa-required'])
    expect((await Promise.all([recover(device, codes), recover(device, codes)])).map(outcome).sort()).toEqual([
      200, 401,
    ])
    expect([await server.trySignIn(device), await readCodes(device)].map(outcome)).toEqual([200, 400])
  })

  it('cannot begin an ordinary sign-in', async () => {
    const [device, pair] = [await enrolled(), aPkcePair()]
    const recovery_codes = (await readCodes(device)).data.setting.value
    const claim = { api_version: API, username: device.email, recovery_codes, ...pair }
    expect([await post('/v1/recovery/login-params', claim), await finish(device, pair)].map(outcome)).toEqual([
      200, 401,
    ])
  })

  it('are throttled, for an unknown name as for a known one', async () => {
    for (const device of [await enrolled(), { email: 'nobody@example.com' }]) {
      const outcomes = []
      while (outcomes.length < 4) outcomes.push(outcome(await recover(device, 'wrong')))
      expect(outcomes).toEqual([401, 401, 401, 429])
    }
  })
})

it('forgets the spent step with the account', async () => {
  const device = await server.signIn(await enrolled(), { mfa_code: code() })
  const steps = () => server.query('SELECT * FROM totp_steps WHERE user_uuid = ?', [device.userUuid])
  expect(await steps()).toHaveLength(1)
  await device.request('DELETE', own(device), undefined, withPassword(device))
  expect(await steps()).toEqual([])
})

it('refuses to start with another key, records nothing of it, and still knows a spent code afterwards', async () => {
  const [device, spent, next] = [await enrolled(), code(), code(1)]
  await server.signIn(device, { mfa_code: spent })
  const fingerprints = () => server.query('SELECT * FROM secret_fingerprints ORDER BY name')
  const before = await fingerprints()
  await expect(server.restart({ ENCRYPTION_SERVER_KEY: 'ab'.repeat(32) })).rejects.toThrow(
    'ENCRYPTION_SERVER_KEY is not the key',
  )
  expect(await fingerprints()).toEqual(before)
  await server.restart({ ENCRYPTION_SERVER_KEY: '' })
  expect(outcome(await begin(device, { mfa_code: spent }))).toBe('mfa-invalid')
  expect(outcome(await begin(device, { mfa_code: next }))).toBe(200)
})
