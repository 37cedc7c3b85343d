import { randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:https'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import {
  API,
  Daemon,
  aCertificate,
  aNote,
  cleanUpLater,
  daemonFolder,
  fileTicket,
  configurerOf,
  PROXY_PROGRAMS,
  freePort,
  hasPrograms,
  socketTicket,
  startServer,
  uploadFile,
} from '@notewarden/testing'
import { WebSocket } from 'ws'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

const withProxies = hasPrograms('proxy', PROXY_PROGRAMS) ? it : it.skip

async function behind(name, path, change = (recipe) => recipe) {
  const [certificate, port, folder] = [aCertificate(), await freePort(), daemonFolder('proxy')]
  const url = `https://localhost:${port}${path}`
  const server = await startServer({ PUBLIC_URL: url })
  const call = async (method, route, headers = {}, body) => {
    const [response] = await once(request(url + route, { method, headers, ca: certificate.pem }).end(body), 'response')
    return { status: response.statusCode, body: await buffer(response) }
  }
  const recipe = change(readFileSync(join(PROJECT_FOLDER, 'recipes', name), 'utf8'))
  const configure = configurerOf(name)
  const command = configure(recipe.replace(':3000', `:${server.settings.EXPOSED_PORT}`), folder, port, certificate)
  const proxy = new Daemon(folder, ...command, async () => expect((await call('GET', '/healthcheck')).status).toBe(200))
  cleanUpLater(() => proxy.remove())
  await proxy.start()
  const doctor = (settings = { NODE_EXTRA_CA_CERTS: certificate.certFile }) => server.command(['doctor', url], settings)
  return { server, url, ca: certificate.pem, call, doctor }
}

withProxies.each([
  ['Caddyfile', ''],
  ['sub-path.Caddyfile', '/notes'],
  ['nginx.conf', ''],
  ['sub-path.nginx.conf', '/notes'],
  ['traefik.yml', ''],
  ['sub-path.traefik.yml', '/notes'],
  ['apache.conf', ''],
  ['sub-path.apache.conf', '/notes'],
])('carries a large note, a file and a websocket with %s', async (name, path) => {
  const { server, url, ca, call, doctor } = await behind(name, path)
  const [phone, laptop] = await server.signedInDevices(2)
  const socket = new WebSocket(`${url.replace('http', 'ws')}/v1/sockets?authToken=${await socketTicket(laptop)}`, {
    ca,
  })
  await once(socket, 'open')
  const pushed = once(socket, 'message')

  const note = aNote({ content: `004:${randomBytes(6_000_000).toString('hex')}` })
  const sync = ({ token }, items) =>
    call('POST', '/v1/items', { Authorization: `Bearer ${token}` }, JSON.stringify({ api: API, items }))
  expect((await sync(phone, [note])).status).toBe(200)
  expect(JSON.parse((await pushed)[0]).type).toBe('ITEMS_CHANGED_ON_SERVER')
  socket.terminate()
  const { meta, data } = JSON.parse((await sync(laptop, [])).body)
  expect(data.retrieved_items[0].content === note.content).toBe(true)
  expect(meta.server.filesServerUrl).toBe(url)

  const [bytes, identifier] = [randomBytes(5_000_000), randomUUID()]
  const valet = async (operation) => ({
    'x-valet-token': (await fileTicket(phone, operation, identifier, bytes.length)).token,
  })
  const writing = await valet('write')
  await call('POST', '/v1/files/upload/create-session', writing)
  await call('POST', '/v1/files/upload/chunk', { ...writing, 'x-chunk-id': '1' }, bytes)
  await call('POST', '/v1/files/upload/close-session', writing)
  expect((await call('GET', '/v1/files', { ...(await valet('read')), range: 'bytes=0-' })).body.equals(bytes)).toBe(
    true,
  )

  const { stdout } = await doctor()
  expect(stdout).not.toMatch(/FAIL|warn +(Headers|Answers|Visitors|Sub-path|File)/)
  expect(stdout).toMatch(/ok +File +A file was sent, fetched and deleted/)
  expect(await server.query('SELECT uuid FROM files')).toHaveLength(1)
  expect(server.log()).not.toContain(' warn ')
  expect(stdout).toMatch(/ok +Body limit +50 MiB arrived whole/)
})

withProxies('has doctor name each mistake in an nginx', async () => {
  const { server, doctor } = await behind('nginx.conf', '', (recipe) =>
    recipe
      .replace(/.*(Upgrade|Forwarded-Proto).*/g, '')
      .replace('client_max_body_size 0', 'add_header Access-Control-Allow-Origin *'),
  )
  await server.restart({ PUBLIC_URL: '' })
  const { code, stdout } = await doctor()
  expect(code).toBe(1)
  for (const line of [
    /CORS/,
    /Websocket.*Upgrade/,
    /File address.*PUBLIC_URL=https/,
    /Body limit.*client_max_body_size/,
  ]) {
    expect(stdout).toMatch(new RegExp(`FAIL +${line.source}`))
  }
  expect((await doctor({})).stdout).toMatch(/FAIL +Address.*self-signed/)
})

withProxies('has doctor find a limit that a proxy applies only in the middle of a body', async () => {
  const { doctor } = await behind('Caddyfile', '', (recipe) =>
    recipe.replace('\treverse_proxy', 'request_body {\nmax_size 20MB\n}\nreverse_proxy'),
  )
  expect((await doctor()).stdout).toMatch(/FAIL +Body limit.*\nok +File chunk/)
})

withProxies.each([
  ['proxy_set_header Authorization "";', /FAIL +Headers.*drops or changes Authorization/],
  ['proxy_set_header X-Valet-Token "";', /FAIL +Headers.*X-Valet-Token[^]*FAIL +File +An upload gets 401/],
  ['limit_except GET POST OPTIONS { deny all; }', /FAIL +Headers.*PUT, PATCH, DELETE/],
  ['proxy_intercept_errors on; error_page 401 503 /sorry;', /FAIL +Answers.*401, 503/],
  [
    'proxy_cache pages; proxy_buffering on; proxy_ignore_headers Cache-Control; proxy_cache_valid 1m;',
    /FAIL +Answers.*cache/,
  ],
  ['proxy_hide_header Content-Range;', /FAIL +File +A download comes back changed/],
  ['proxy_set_header X-Real-IP $remote_addr;', /warn +Visitors.*CLIENT_ADDRESS_HEADER/],
  [
    'proxy_bind 127.0.0.2; proxy_set_header X-Forwarded-For $remote_addr;',
    /FAIL +Visitors.*Add 127\.0\.0\.2 to TRUST_PROXY/,
  ],
])('has doctor find an nginx with "%s"', async (mistake, finding) => {
  const { server, doctor } = await behind('nginx.conf', '', (recipe) =>
    recipe
      .replace(/proxy_(cache|intercept_errors|buffering) off;|proxy_set_header X-Forwarded-For.*/g, '')
      .replace('proxy_read', `${mistake} proxy_read`),
  )
  await server.restart({ TRUST_PROXY: '127.0.0.1', HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES: '1' })
  expect((await doctor()).stdout).toMatch(finding)
})

withProxies('gives an app its file, chunk by chunk, through a cache that drops Range', async () => {
  const { server, call, doctor } = await behind('nginx.conf', '', (recipe) =>
    recipe.replace('proxy_cache off', 'proxy_cache pages'),
  )
  const [device, bytes] = [await server.register(), randomBytes(2500)]
  const { token } = await fileTicket(device, 'read', await uploadFile(device, bytes))
  // Twice, as when the app starts over with the same token.
  for (const [start, size] of [
    [0, 1000],
    [1000, 1000],
    [2000, 500],
    [0, 1000],
  ]) {
    const answer = await call('GET', '/v1/files', {
      'x-valet-token': token,
      range: `bytes=${start}-`,
      'x-chunk-size': size,
    })
    expect(answer).toEqual({ status: 206, body: bytes.subarray(start, start + size) })
  }
  expect((await doctor()).stdout).toMatch(/ok +File +A file was sent.*\nwarn +File.*Range/)
})

withProxies.each([
  ['location /notes/', 'proxy_pass $1/;'],
  ['location /notes', 'proxy_pass $1/;'],
  ['location /notes', 'rewrite ^/notes/?(.*)$$ /$$1 break; proxy_pass $1;'],
])('works behind an nginx that strips the sub-path with "%s { %s }", and its rules hold', async (location, passing) => {
  const { server, call, doctor } = await behind('sub-path.nginx.conf', '/notes', (recipe) =>
    recipe
      .replace('location /notes/', `location /notes/metrics { deny all; } ${location}`)
      .replace(/proxy_pass (\S+);/, passing),
  )
  const statusOf = async (path) => (await call('GET', path, { Authorization: `Bearer ${server.adminToken}` })).status
  expect([await statusOf('/admin/api/users'), await statusOf('/metrics')]).toEqual([200, 403])
  expect([await statusOf('/notes/metrics'), await statusOf('//metrics')]).toEqual([404, 403])
  const { stdout } = await doctor()
  expect(stdout).not.toContain('FAIL')
  expect(stdout).toMatch(/warn +Sub-path.*PROXY_STRIPS_PATH=true/)
  expect(/warn +Sub-path +\/notesadmin/.test(stdout)).toBe(location === 'location /notes')
})
