import { API, aPkcePair, canRunBrowserTests, findChromium, totpCode, useServer } from '@notewarden/testing'
import { chromium } from 'playwright-core'

const APP = 'https://notes.test'
const OWN_APP = 'https://own.test'
const executablePath = findChromium()
const describeWithBrowser = canRunBrowserTests() ? describe : describe.skip

describeWithBrowser('a security key', () => {
  const server = useServer({
    U2F_RELYING_PARTY_ID: 'notes.test',
    U2F_EXPECTED_ORIGIN: APP,
    MAX_LOGIN_ATTEMPTS: '4',
    PUBLIC_URL: OWN_APP,
  })
  let browser, page

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND'] })
    page = await browser.newPage()
    await page.route('**/*', (route) => route.fulfill({ contentType: 'text/html', body: '<title>App</title>' }))
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('WebAuthn.enable')
    await devtools.send('WebAuthn.addVirtualAuthenticator', { options: { protocol: 'ctap2', transport: 'usb' } })
  })
  afterAll(() => browser?.close())

  async function touch(action, options, origin = APP) {
    if (page.url() !== `${origin}/`) await page.goto(origin)
    const parse = action === 'create' ? 'parseCreationOptionsFromJSON' : 'parseRequestOptionsFromJSON'
    const publicKey = `PublicKeyCredential.${parse}(${JSON.stringify(options)})`
    return page.evaluate(`navigator.credentials.${action}({ publicKey: ${publicKey} }).then((made) => made.toJSON())`)
  }

  const outcome = ({ status, data }) => data.error?.tag ?? status
  const post = (path, body) => server.request('POST', path, { body: { api: API, ...body } })
  const optionsFor = async ({ email }) =>
    (await post('/v1/authenticators/generate-authentication-options', { username: email })).body.data.options
  const assertionOf = async (device, origin = APP) => touch('get', await optionsFor(device), origin)
  const begin = ({ email }, authenticator_response = undefined) =>
    post('/v2/login-params', { email, ...aPkcePair(), authenticator_response })
  const list = async (device) => (await device.request('GET', '/v1/authenticators')).data.authenticators
  const add = (device, attestationResponse) =>
    device.request('POST', '/v1/authenticators/verify-registration', { attestationResponse })
  const attestationOf = async (device, origin = APP) =>
    touch(
      'create',
      (await device.request('GET', '/v1/authenticators/generate-registration-options')).data.options,
      origin,
    )

  async function withKey() {
    const device = await server.register()
    expect((await add(device, await attestationOf(device))).data).toEqual({ id: expect.any(String) })
    return device
  }

  it('is added once, by the account that asked, from an expected origin', async () => {
    const [device, other] = [await server.register(), await server.register()]
    expect(outcome(await add(device, await attestationOf(device, 'https://other.notes.test')))).toBe(401)
    const attestation = await attestationOf(device)
    const answers = [await add(other, attestation), await add(device, attestation), await add(device, attestation)]
    expect(answers.map(outcome)).toEqual([401, 200, 401])
    expect(await list(device)).toEqual([answers[1].data])
  })

  it('is still added after an answer whose data is nested thousands deep', async () => {
    const device = await server.register()
    const attestation = await attestationOf(device)
    const deep = '['.repeat(6000) + ']'.repeat(6000)
    for (const json of [deep, `{"challenge":"a","origin":"b","more":${deep}}`, `{"challenge":${deep}}`]) {
      const clientDataJSON = Buffer.from(json).toString('base64url')
      expect(
        outcome(await add(device, { ...attestation, response: { ...attestation.response, clientDataJSON } })),
      ).toBe(401)
    }
    expect(outcome(await add(device, attestation))).toBe(200)
  })

  it("is bound to this server's host when its own app adds it, and then signs in there alone", async () => {
    const device = await server.register()
    const made = (await device.request('GET', '/v1/authenticators/generate-registration-options')).data.options
    const attestation = await touch('create', { ...made, rp: { ...made.rp, id: 'own.test' } }, OWN_APP)
    expect(outcome(await add(device, attestation))).toBe(200)
    const answerAt = async (origin) => touch('get', { ...(await optionsFor(device)), rpId: 'own.test' }, origin)
    expect(outcome(await begin(device, await answerAt('https://other.own.test')))).toBe('mfa-invalid')
    expect(outcome(await begin(device, await answerAt(OWN_APP)))).toBe(200)
  })

  it('is demanded on every route, where a code is no alternative', async () => {
    const device = await withKey()
    const [{ email, password }, secret] = [device, 'A'.repeat(32)]
    await device.request('PUT', `/v1/users/${device.userUuid}/settings`, { name: 'MFA_SECRET', value: secret })
    for (const path of ['/v2/login-params', '/v1/login', '/auth/sign_in']) {
      const body = { email, password, code_challenge: 'challenge', mfa_code: totpCode(secret) }
      expect(outcome(await post(path, body))).toBe('u2f-required')
      expect(outcome(await post(path, { ...body, authenticator_response: await assertionOf(device) }))).toBe(200)
    }
    expect(outcome(await server.request('GET', `/auth/params?email=${email}`))).toBe('u2f-required')
  })

  it("answers a challenge once and in time, whoever else asks for the account's options", async () => {
    const device = await withKey()
    const [authenticator_response, late] = [await assertionOf(device), await assertionOf(device)]
    await optionsFor(device)
    expect(outcome(await server.trySignIn(device, { authenticator_response }))).toBe(200)
    await server.query('UPDATE security_keys SET counter = 0')
    expect(outcome(await begin(device, authenticator_response))).toBe('mfa-invalid')
    server.advanceClock(301)
    expect(outcome(await begin(device, late))).toBe('mfa-invalid')
  })

  it('is refused with an old counter, from another origin or account, or garbled, and then throttled', async () => {
    const [device, other] = [await withKey(), await withKey()]
    const older = await assertionOf(device)
    expect(outcome(await begin(device, await assertionOf(device)))).toBe(200)
    for (const wrong of [older, await assertionOf(device, 'https://other.notes.test'), await assertionOf(other), 'x']) {
      expect(outcome(await begin(device, wrong))).toBe('mfa-invalid')
    }
    expect(outcome(await begin(device, await assertionOf(device)))).toBe(429)
  })

  it('is removed by its owner alone, and not with a wrong password', async () => {
    const device = await withKey()
    const path = `/v1/authenticators/${(await list(device))[0].id}`
    expect(outcome(await (await server.register()).request('DELETE', path))).toBe(401)
    expect(outcome(await device.request('DELETE', path, undefined, { 'x-server-password': 'wrong' }))).toBe(400)
    expect([await device.request('DELETE', path), await server.trySignIn(device)].map(outcome)).toEqual([200, 200])
  })

  it('goes with a recovery sign-in', async () => {
    const device = await withKey()
    const { email: username, password } = device
    const made = await device.request('POST', '/v1/recovery/codes', undefined, { 'x-server-password': password })
    const claim = { api_version: API, username, password, recovery_codes: made.data.recoveryCodes, ...aPkcePair() }
    for (const step of ['login-params', 'login']) expect(outcome(await post(`/v1/recovery/${step}`, claim))).toBe(200)
    expect(await list(device)).toEqual([])
  })

  it('seems to exist for an unknown name, the same each time', async () => {
    const { allowCredentials } = await optionsFor({ email: 'nobody' })
    expect(allowCredentials).toHaveLength(1)
    expect((await optionsFor({ email: 'NOBODY' })).allowCredentials).toEqual(allowCredentials)
  })
})
