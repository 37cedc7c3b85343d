import { randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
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
  findProgram,
  freePort,
  hasPrograms,
  socketTicket,
  startServer,
} from '@notewarden/testing'
import { WebSocket } from 'ws'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

const withProxies = hasPrograms('proxy', ['caddy', 'nginx']) ? it : it.skip

// Keeps Caddy on loopback, and away from ACME, OCSP, its admin port and the system's trust store.
const CADDY_OFFLINE = '{\nadmin off\nauto_https off\nocsp_stapling off\nskip_install_trust\ndefault_bind 127.0.0.1\n}\n'

function caddy(recipe, folder, port, { certFile, keyFile }) {
  const site = recipe.replace(/^notes\.example\.org \{/m, `https://localhost:${port} {\ntls ${certFile} ${keyFile}`)
  writeFileSync(join(folder, 'Caddyfile'), CADDY_OFFLINE + site)
  const homes = ['HOME', 'XDG_DATA_HOME', 'XDG_CONFIG_HOME'].map((name) => `${name}=${folder}`)
  return ['env', [...homes, findProgram('caddy'), 'run', '--config', join(folder, 'Caddyfile')]]
}

function nginx(recipe, folder, port, { certFile, keyFile }) {
  const site = recipe
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(/\S+fullchain\.pem/, certFile)
    .replace(/\S+privkey\.pem/, keyFile)
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${folder};`)
  const main = `daemon off; master_process off; pid ${folder}/pid; events {}`
  writeFileSync(join(folder, 'nginx.conf'), `${main} http { access_log off; ${paths.join(' ')}\n${site} }`)
  return ['nginx', ['-e', 'stderr', '-c', join(folder, 'nginx.conf')]]
}

async function behind(name, path, change = (recipe) => recipe) {
  const [certificate, port, folder] = [aCertificate(), await freePort(), daemonFolder('proxy')]
  const url = `https://localhost:${port}${path}`
  const server = await startServer({ PUBLIC_URL: url })
  const call = async (method, route, headers = {}, body) => {
    const [response] = await once(request(url + route, { method, headers, ca: certificate.pem }).end(body), 'response')
    return { status: response.statusCode, body: await buffer(response) }
  }
  const recipe = change(readFileSync(join(PROJECT_FOLDER, 'recipes', name), 'utf8'))
  const configure = name.includes('nginx') ? nginx : caddy
  const command = configure(recipe.replace(':3000', `:${server.settings.EXPOSED_PORT}`), folder, port, certificate)
  const proxy = new Daemon(folder, ...command, () => call('GET', '/healthcheck'))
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
  expect(stdout).not.toContain('FAIL')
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
