import { useServer } from '@notewarden/testing'

const server = useServer()

it('serves the page under a strict policy, and with HSTS only over HTTPS', async () => {
  const { status, headers } = await server.request('GET', '/admin')
  expect(status).toBe(200)
  expect(headers).toMatchObject({ 'referrer-policy': 'no-referrer', 'x-content-type-options': 'nosniff' })
  expect(headers['content-security-policy']).toContain("script-src 'self';")
  expect(headers['strict-transport-security']).toBeUndefined()
  const proxied = await server.request('GET', '/admin/', { headers: { 'X-Forwarded-Proto': 'https' } })
  expect(proxied.headers['strict-transport-security']).toContain('max-age')
})

it('serves sealed assets in each encoding, and no other file', async () => {
  const [, script] = /src="\.(\S+)" integrity="sha384-/.exec((await server.request('GET', '/admin')).body)
  const texts = new Set()
  for (const encoding of ['br', 'gzip', 'identity']) {
    const answer = await fetch(server.url + script, { headers: { 'Accept-Encoding': encoding } })
    expect(answer.headers.get('content-encoding') ?? 'identity').toBe(encoding)
    expect(answer.headers.get('cache-control')).toContain('immutable')
    texts.add(await answer.text())
  }
  expect(texts.size).toBe(1)
  for (const path of ['/assets/missing.js', '/assets/..%2fadmin.html']) {
    expect((await server.request('GET', path)).status).toBe(404)
  }
})

it('serves the notes app with no inline code, no other origin and every asset sealed', async () => {
  const { body, headers } = await server.request('GET', '/')
  expect(headers['content-security-policy']).toContain("script-src 'self' 'wasm-unsafe-eval';")
  expect(headers['content-security-policy']).not.toMatch(/unsafe-inline|'unsafe-eval|https?:|\*/)
  const code = body.match(/<(script|style|link rel="(stylesheet|modulepreload)")[^>]*>/g)
  expect(code.length).toBeGreaterThan(1)
  for (const tag of code) expect(tag).toMatch(/"\.\/assets\/\S+" integrity="sha384-/)
})

it('keeps the other pages when the notes app is off', async () => {
  await server.restart({ WEB_APP: 'false' })
  expect((await server.request('GET', '/')).body).toContain('Notewarden is running')
  const statuses = { '/service-worker.js': 404, '/manifest.webmanifest': 404, '/share': 200, '/admin': 200 }
  for (const [path, status] of Object.entries(statuses)) {
    expect([path, (await server.request('GET', path)).status]).toEqual([path, status])
  }
})
