import { once } from 'node:events'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { aPkcePair, aRegistration, useServer } from '@notewarden/testing'

const server = useServer({ MAX_LOGIN_ATTEMPTS: '100000' })

function expectRefusal(answer, status) {
  expect(answer).toMatchObject({
    status,
    headers: { 'content-type': expect.stringContaining('application/json') },
    data: { error: { message: expect.any(String) } },
  })
}

const countAccounts = async () => (await server.query('SELECT uuid FROM users')).length

it.each([
  ['cut-off JSON', '{"email": "a'],
  ['text', 'email=a&password=b'],
  ['null', 'null'],
  ['a list', '[]'],
  ['a number', '7'],
  ['nothing', ''],
  ['bytes that are not UTF-8', Buffer.from('{"email":"\xff"}', 'latin1')],
  ['deep nesting', '['.repeat(20_000) + ']'.repeat(20_000)],
])('answers %s with a JSON 400', async (_what, rawBody) => {
  for (const path of ['/v1/users', '/auth', '/v2/login-params', '/v1/sessions/refresh']) {
    expectRefusal(await server.request('POST', path, { rawBody }), 400)
  }
})

it.each([
  ['email', undefined],
  ['email', 42],
  ['email', 'ab'],
  ['email', 'a'.repeat(255)],
  ['email', 'nul\0@example.com'],
  ['email', 'half\ud83c@example.com'],
  ['password', undefined],
  ['password', ''],
  ['pw_nonce', undefined],
  ['version', '005'],
  ['api', undefined],
  ['ephemeral', 'yes'],
])('names %s when it is %j, and saves nothing', async (field, value) => {
  const before = await countAccounts()
  const answer = await server.request('POST', '/v1/users', {
    body: aRegistration({ identifier: 'name', [field]: value }),
  })
  expectRefusal(answer, 400)
  expect(answer.data.error.message).toMatch(new RegExp(`^${field}: `))
  expect(await countAccounts()).toBe(before)
})

it('never fails on an odd value in any field of an account route', async () => {
  const device = await server.register()
  const own = `/v1/users/${device.userUuid}`
  const signIn = { api: '20200115', email: device.email, password: 'wrong', ephemeral: false, ...aPkcePair() }
  const routes = [
    ['POST', '/auth', () => aRegistration({ pw_cost: 1, ephemeral: false })],
    ['POST', '/v2/login-params', () => signIn],
    ['POST', '/v2/login', () => signIn],
    ['POST', '/auth/sign_in', () => signIn],
    ['POST', '/session/refresh', () => ({ api: '20200115', access_token: device.token, refresh_token: 'wrong' })],
    [
      'PUT',
      `${own}/password`,
      () => aRegistration({ current_password: 'wrong', new_password: 'new', new_email: 'new' }),
    ],
    ['PUT', `${own}/settings`, () => ({ name: 'EMAIL_BACKUP_FREQUENCY', value: 'daily' })],
    ['DELETE', '/session', () => ({ uuid: device.sessionUuid })],
  ]
  const oddValues = [
    null,
    true,
    -1,
    1e308,
    '',
    "\0'🍋",
    '\ud800',
    'x'.repeat(999),
    'x'.repeat(20_000),
    ['a'],
    { toString: 1 },
  ]
  const failures = []
  for (const [method, path, body] of routes) {
    for (const field of Object.keys(body())) {
      const answers = await Promise.all(
        oddValues.map((value) => device.request(method, path, { ...body(), [field]: value })),
      )
      if (answers.some(({ status }) => status >= 500)) failures.push(`${path} ${field}`)
    }
  }
  expect(failures).toEqual([])
})

it('returns emoji, NUL and quotes in key parameters as sent', async () => {
  const odd = '🍋\0\'"\\'
  const device = await server.register({ pw_nonce: odd, origination: odd, password: odd })
  expect((await server.trySignIn(device)).data.key_params).toMatchObject({ pw_nonce: odd, origination: odd })
  expectRefusal(await server.trySignIn({ email: device.email, password: '🍋' }), 401)
})

it.each([
  ['GET', '/v1/users/not-a-uuid/settings', 400],
  ['DELETE', '/v1/sessions/123', 400],
  ['GET', '/v1/users/%E0/settings', 400],
  ['GET', '/auth/params?email=a&email=b', 400],
  ['GET', '/nowhere', 404],
  ['PATCH', '/v1/sessions', 404],
  ['POST', '/healthcheck', 404],
  ['POST', '/e2e/activate-premium', 404],
])('answers %s %s with a JSON %d', async (method, path, status) => {
  expectRefusal(await (await server.register()).request(method, path), status)
})

it('refuses a compressed body', async () => {
  expectRefusal(
    await server.request('POST', '/auth', { body: aRegistration(), headers: { 'Content-Encoding': 'gzip' } }),
    415,
  )
})

describe('a request without a session', () => {
  it('may hold 64 KiB and no more', async () => {
    const padded = (bytes) => ({ rawBody: JSON.stringify(aRegistration()).padEnd(bytes) })
    expect((await server.request('POST', '/auth', padded(65_536))).status).toBe(200)
    expectRefusal(await server.request('POST', '/auth', padded(65_537)), 413)
  })

  it.each([
    ['/auth', { 'Content-Length': '1000000000' }, 413],
    ['/auth', { 'Transfer-Encoding': 'chunked' }, 413],
    ['/v1/items', { 'Content-Length': '40000000' }, 401],
  ])('to %s with %j is refused before its body has arrived', async (path, headers, status) => {
    const upload = request(server.url + path, { method: 'POST', headers })
    upload.write(' '.repeat(70_000))
    const [response] = await once(upload, 'response')
    const body = JSON.parse(await text(response))
    upload.destroy()
    expect([response.statusCode, body.error.message]).toEqual([status, expect.any(String)])
  })
})
