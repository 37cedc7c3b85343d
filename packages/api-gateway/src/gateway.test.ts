import { aRegistration, useServer } from '@notewarden/testing'

const FORWARDED = { 'X-Forwarded-Proto': 'https', 'X-Forwarded-Host': 'notes.example.com' }

async function filesUrl(server, headers, prefix = '') {
  return (await server.request('GET', `${prefix}/v1/login-params?email=name`, { headers })).body.meta.server
    .filesServerUrl
}

describe('by default', () => {
  const server = useServer({ MAX_LOGIN_ATTEMPTS: '2' })

  it.each(['https://app.standardnotes.com', 'file://', 'null', 'chrome-extension://abcdef', 'moz-extension://1234'])(
    'lets an app at %s send its headers, and read errors too',
    async (Origin) => {
      const allowed = {
        'access-control-allow-origin': Origin,
        'access-control-allow-credentials': 'true',
        vary: expect.stringContaining('Origin'),
      }
      const wanted = 'authorization,content-type,x-snjs-version,x-server-password'
      const headers = { Origin, 'Access-Control-Request-Method': 'PUT', 'Access-Control-Request-Headers': wanted }
      expect(await server.request('OPTIONS', '/v1/items', { headers })).toMatchObject({
        status: 204,
        headers: {
          ...allowed,
          'access-control-allow-headers': wanted,
          'access-control-allow-methods': 'GET,HEAD,PUT,PATCH,POST,DELETE',
          'access-control-max-age': '86400',
        },
      })
      for (const [path, rawBody, status] of [
        ['/auth', JSON.stringify(aRegistration()), 200],
        ['/auth', '{', 400],
        ['/v1/items', '{}', 401],
        ['/nowhere', '{}', 404],
        ['/auth', ' '.repeat(70_000), 413],
      ]) {
        expect(await server.request('POST', path, { rawBody, headers: { Origin } })).toMatchObject({
          status,
          headers: allowed,
        })
      }
    },
  )

  it('forbids caching and sniffing, and does not name its framework', async () => {
    const { headers } = await server.request('GET', '/v1/meta')
    expect(headers).toMatchObject({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' })
    expect(headers['x-powered-by']).toBeUndefined()
  })

  it('tells a browser what the address is for', async () => {
    expect((await server.request('GET', '/')).body).toContain('custom sync server')
  })

  it('serves an app whose server address ends in a slash', async () => {
    expect(await filesUrl(server, {}, '/')).toBe(server.url)
  })

  it.each([
    [{ Host: 'pi.example:3000' }, 'http://pi.example:3000'],
    [FORWARDED, 'https://notes.example.com'],
    [{ ...FORWARDED, 'X-Forwarded-Proto': 'HTTPS, http', 'X-Forwarded-Port': '443' }, 'https://notes.example.com'],
    [
      { ...FORWARDED, 'X-Forwarded-Port': '8443', 'X-Forwarded-Prefix': '/sync/' },
      'https://notes.example.com:8443/sync',
    ],
    [{ Host: 'pi.example', 'X-Forwarded-Host': 'a b/<c>', 'X-Forwarded-Prefix': '//<d>' }, 'http://pi.example'],
  ])('derives its address from %j', async (headers, expected) => {
    expect(await filesUrl(server, headers)).toBe(expected)
  })

  it.each([
    ['whatever it put before', '198.51.100.1, 192.0.2.1', '198.51.100.2, 192.0.2.1', '192.0.2.2'],
    ['when the proxy adds a port', '192.0.2.3:50001', '192.0.2.3:50002', '192.0.2.4:50001'],
    ['when the proxy adds a port to IPv6', '[2001:db8:1::1]:50001', '[2001:db8:1::1]:50002', '[2001:db8:2::1]:50001'],
  ])('knows a client by the address that the proxy saw, %s', async (_what, first, same, other) => {
    const ask = async (address, token) =>
      (await server.request('GET', '/admin/api/none', { token, headers: { 'X-Forwarded-For': address } })).status
    await ask(first, 'wrong')
    await ask(first, 'wrong')
    expect([await ask(same, server.adminToken), await ask(other, server.adminToken)]).toEqual([429, 404])
  })
})

describe('without a trusted proxy', () => {
  const server = useServer({ TRUST_PROXY: 'none', MAX_LOGIN_ATTEMPTS: '1' })

  it('ignores forwarded headers', async () => {
    expect(await filesUrl(server, FORWARDED)).toBe(server.url)
    const guess = (address) =>
      server.trySignIn({ email: 'name', password: 'wrong' }, {}, { 'X-Forwarded-For': address })
    expect([(await guess('192.0.2.1')).status, (await guess('192.0.2.2')).status]).toEqual([401, 429])
  })
})

describe('with a public address', () => {
  const server = useServer({ PUBLIC_URL: 'https://example.com/notes/' })

  it.each(['', '/notes'])('answers under the prefix "%s"', async (prefix) => {
    expect(await filesUrl(server, FORWARDED, prefix)).toBe('https://example.com/notes')
  })

  it('lets FILES_SERVER_URL override it', async () => {
    await server.restart({ FILES_SERVER_URL: 'https://files.example.com' })
    expect(await filesUrl(server)).toBe('https://files.example.com')
  })
})
