import { randomBytes } from 'node:crypto'
import { request } from 'node:http'
import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'
import { aPackage, eventually, host, tryToHost, useServer, zipOf } from '@notewarden/testing'
import { unzipSync } from 'fflate'

const server = useServer()
const MIB = 1024 * 1024

const get = (path, headers) => fetch(`${server.url}/extensions/${path}`, { headers, redirect: 'manual' })
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer())
const policyOf = async (path, headers) => (await get(path, headers)).headers.get('content-security-policy')
const allow = (identifier, hosts) => server.admin('PUT', `/admin/api/extensions/${identifier}/allowed-hosts`, { hosts })
const packagesStored = async () => (await server.query('SELECT DISTINCT package_uuid FROM extension_pieces')).length

/** Unlike `fetch`, it asks for no compression, and can name any host. */
async function getPlainly(path, headers) {
  const [response] = await once(request(server.url + path, { headers }).end(), 'response')
  return { status: response.statusCode, headers: response.headers, bytes: await buffer(response) }
}

afterEach(async () => {
  for (const { manifest } of (await server.admin('GET', '/admin/api/extensions')).data.extensions) {
    await server.admin('DELETE', `/admin/api/extensions/${manifest.identifier}`)
  }
  expect(await packagesStored()).toBe(0)
})

it('serves a manifest, with the page and the zip beside it, to an app at any origin', async () => {
  const font = randomBytes(300_000)
  const sn = { name: 'Slate', main: 'dist/my page.html', note_type: 'markdown', file_type: 'md', expires_at: '2001' }
  await host(
    server,
    'com.example.slate',
    aPackage(sn, { 'dist/my page.html': 'Grüße', 'dist/a.woff2': font, 'dist/a.mjs': '', 'dist/a.wasm': '' }),
  )

  const answer = await get('com.example.slate/manifest.json', { Origin: 'https://app.example' })
  const folder = `${server.url}/extensions/com.example.slate`
  expect(await answer.json()).toEqual({
    ...{ identifier: 'com.example.slate', name: 'Slate', version: '1.0.0', content_type: 'SN|Component' },
    ...{ area: 'editor-editor', note_type: 'markdown', file_type: 'md' },
    url: `${folder}/dist/my%20page.html`,
    download_url: `${folder}/com.example.slate.zip`,
    latest_url: `${folder}/manifest.json`,
  })
  expect(answer.headers.get('access-control-allow-origin')).toBe('https://app.example')
  expect(answer.headers.get('access-control-allow-credentials')).toBe('true')

  const page = await get('com.example.slate/dist/my%20page.html', { Origin: 'null' })
  expect(await page.text()).toBe('Grüße')
  expect(Object.fromEntries(page.headers)).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'access-control-allow-origin': 'null',
    vary: 'Origin, Accept-Encoding',
  })
  expect(page.headers.get('x-frame-options')).toBeNull()
  expect(page.headers.get('content-security-policy')).not.toContain('frame-ancestors')
  expect((await bytesAt(`${folder}/dist/a.woff2`)).equals(font)).toBe(true)
  expect((await getPlainly('/extensions/com.example.slate/dist/a.woff2')).bytes.equals(font)).toBe(true)
  const typeOf = async (name) => (await get(`com.example.slate/dist/${name}`)).headers.get('content-type')
  expect([await typeOf('a.mjs'), await typeOf('a.wasm')]).toEqual([
    'text/javascript; charset=utf-8',
    'application/wasm',
  ])
  expect((await get('com.example.slate/dist/missing.js')).status).toBe(404)

  const unzipped = unzipSync(await bytesAt(`${folder}/com.example.slate.zip`))
  expect(Object.keys(unzipped)).toHaveLength(6)
  expect(font.equals(unzipped['dist/a.woff2'])).toBe(true)
})

it('sandboxes every kind of file, and names no host but its own folder', async () => {
  await host(server, 'com.example.a', aPackage({}, { 'a.svg': '<svg/>', 'a.xhtml': '', noname: '' }))
  const own = `${new URL(server.url).host}/extensions/`
  const making = "'unsafe-inline' 'unsafe-eval' blob: data:"
  const expected = [
    'sandbox allow-scripts allow-modals allow-forms allow-downloads',
    `default-src ${own}com.example.a/ ${making}`,
    `style-src ${own} ${making}`,
    `font-src ${own} ${making}`,
    "form-action 'none'",
  ].join('; ')
  for (const path of ['index.html', 'a.svg', 'a.xhtml', 'noname', 'com.example.a.zip']) {
    expect(await policyOf(`com.example.a/${path}`, { 'x-notewarden-addresses': 'evil.example' })).toBe(expected)
  }
  expect((await get('com.example.a/index.html', { 'Service-Worker': 'script' })).status).toBe(404)
  const byNumber = await getPlainly('/extensions/com.example.a/index.html', { Host: '[::1]:3000' })
  expect(byNumber.headers['content-security-policy']).toContain("default-src 'self' ")
})

it('lets one contact the hosts that the operator allows, at once and in later versions', async () => {
  await host(server, 'com.example.a')
  const cached = { 'If-None-Match': (await get('com.example.a/index.html')).headers.get('etag') }
  const { data } = await allow('com.example.a', ['CDN.example.com', 'wss://*.example.org:8443/'])
  expect(data.allowedHosts).toEqual(['https://cdn.example.com', 'wss://*.example.org:8443'])
  expect((await get('com.example.a/index.html', cached)).status).toBe(304)
  expect(await policyOf('com.example.a/index.html', cached)).toContain(
    'data: https://cdn.example.com wss://*.example.org:8443;',
  )

  await host(server, 'com.example.a', aPackage({}, {}, { version: '1.0.1' }))
  expect(await policyOf('com.example.a/index.html')).toMatch(/^(?!.*popups).*cdn\.example\.com/)
  for (const typed of ['a.example; sandbox allow-same-origin', "'self'", 'https://a.example/path', 'https:', '']) {
    expect((await allow('com.example.a', [typed])).data.error.message).toContain('is no host')
  }
  await allow('com.example.a', ['*'])
  expect(await policyOf('com.example.a/index.html')).toMatch(/^(?!.*same-origin).*allow-popups.*data: \*;/)
})

it.each([
  ['the package', 'other.zip', aPackage({ identifier: 'com.example.own' }), 'com.example.own'],
  ['the top of the package', 'other.zip', aPackage({}, {}, { identifier: 'com.example.top' }), 'com.example.top'],
  [
    "its author's manifest",
    'other.zip',
    aPackage({}, { 'ext.json': '{"identifier":"com.example.ext"}' }),
    'com.example.ext',
  ],
  ['the name', 'com.sncommunity.slate.ZIP', aPackage(), 'com.sncommunity.slate'],
  ['the name of a second download', 'com.example.slate-v1.0.0 (2).zip', aPackage(), 'com.example.slate'],
  ['a name with a short version', 'slate-1.0.zip', aPackage(), 'slate'],
])('takes the identifier from %s', async (_, name, files, identifier) => {
  expect((await tryToHost(server, name, files)).data.extension.manifest.identifier).toBe(identifier)
})

it('reads zips as systems make them, and publishes no hidden file', async () => {
  const manifest = await host(server, 'com.example.dusk', {
    './dusk/': new Uint8Array(),
    'dusk\\package.json': Buffer.from(
      '\ufeff{"name":"@someone/dusk","version":"2.0.0","main":"css/dusk.css"}',
      'utf16le',
    ),
    'dusk\\css\\dusk.css': ':root {}',
    'dusk/.env': 'SECRET=1',
    'dusk/.git/config': '',
    '__MACOSX/dusk/._package.json': '',
  })
  expect(manifest).toMatchObject({
    name: 'dusk',
    content_type: 'SN|Theme',
    area: 'themes',
    url: expect.stringMatching(/dusk\/css\/dusk\.css$/),
  })
  expect((await get('com.example.dusk/.env')).status).toBe(404)
  const unzipped = unzipSync(await bytesAt(manifest.download_url))
  expect(Object.keys(unzipped).sort()).toEqual(['css/dusk.css', 'package.json'])
  // A desktop app looks here for the stylesheet.
  expect(JSON.parse(Buffer.from(unzipped['package.json'])).sn.main).toBe('css/dusk.css')
})

it("takes a theme's stylesheet, and not the page that shows it off", async () => {
  const { url } = await host(server, 'com.example.a', aPackage({ area: 'themes' }, { 'dist/dist.css': '' }))
  expect(url).toMatch(/dist\.css$/)
})

it('gives a newer version to the apps, and leads their old address to its page', async () => {
  const first = await host(
    server,
    'com.example.a',
    aPackage({ main: 'old/page.html' }, { 'old/page.html': 'Old' }, { version: '1.9.0' }),
  )
  const newer = aPackage({}, { 'index.html': 'New' }, { version: '1.10.0' })
  expect((await tryToHost(server, 'com.example.a.zip', newer)).data.replacedVersion).toBe('1.9.0')
  const latest = await (await fetch(first.latest_url)).json()
  const zipped = JSON.parse(Buffer.from(unzipSync(await bytesAt(latest.download_url))['package.json']))
  expect([latest.version, zipped.version, String(await bytesAt(first.url))]).toEqual(['1.10.0', '1.10.0', 'New'])
  expect(await packagesStored()).toBe(1)
})

it.each([
  [
    'an older version',
    'com.example.a',
    aPackage({}, {}, { version: '0.9.9' }),
    /0\.9\.9 is older than the hosted 1\.0\.0/,
  ],
  [
    'another package',
    'com.example.a',
    aPackage({}, {}, { name: 'other', version: '2.0.0' }),
    /taken by another package/,
  ],
  ['its pre-release', 'com.example.a', aPackage({}, {}, { version: '1.0.0-beta.1' }), /is older than/],
  ['another spelling', 'com.example.A', aPackage(), /taken by another package/],
])('does not let %s take the place of one', async (_, identifier, files, message) => {
  await host(server, 'com.example.a')
  const { status, data } = await tryToHost(server, `${identifier}.zip`, files)
  expect([status, data.error.message]).toEqual([409, expect.stringMatching(message)])
})

function claiming(size, zip) {
  const entry = zip.lastIndexOf('PK\x01\x02')
  zip.writeUInt32LE(size, entry + 24)
  zip.writeUInt32LE(size, zip.readUInt32LE(entry + 42) + 22)
  return zip
}

const many = (count, file) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, file]))
const beside = (files) => () => aPackage({}, files())

it.each([
  [
    'a path that climbs out',
    beside(() => ({ 'dist/../../escape.js': '' })),
    /"dist\/\.\.\/\.\.\/escape\.js" lies outside/,
  ],
  ['the same with backslashes', beside(() => ({ '..\\escape.js': '' })), /escape\.js" lies outside/],
  ['an absolute path', beside(() => ({ '/etc/cron.d/job': '' })), /"\/etc\/cron\.d\/job" lies outside/],
  ['a path on a drive', beside(() => ({ 'C:\\job.js': '' })), /job\.js" lies outside/],
  [
    'a link',
    beside(() => ({ '.key': [Buffer.from('/etc/passwd'), { os: 3, attrs: 0o120777 << 16 }] })),
    /"\.key" is a link/,
  ],
  ['a pipe', beside(() => ({ pipe: [Buffer.from(''), { os: 3, attrs: 0o010644 << 16 }] })), /"pipe" is neither/],
  ['a file twice', beside(() => ({ './index.html': '' })), /index\.html" is in it twice/],
  ['a name with a line break', beside(() => ({ 'a\nb.js': '' })), /"a\\nb\.js" is no usable name/],
  ['a long name', beside(() => ({ ['n'.repeat(256)]: '' })), /"nnn.*limit of 255 characters/],
  [
    'too many files',
    beside(() => many(4999, [Buffer.from(''), { level: 0 }])),
    /"f4998" is past the limit of 5000 files/,
  ],
  [
    'a large file',
    () => claiming(26 * MIB, zipOf(aPackage({}, { 'big.js': 'a' }))),
    /"big\.js" is larger than the limit of 25 MiB/,
  ],
  [
    'a file that is larger than it says',
    () => claiming(10, zipOf(aPackage({}, { 'bomb.js': Buffer.alloc(MIB) }))),
    /"bomb\.js" cannot be unpacked/,
  ],
  ['too many bytes', () => Buffer.alloc(50 * MIB + 1), /"com\.example\.a\.zip" is larger than the limit of 50 MiB/],
  ['what is no zip', () => Buffer.from('<html>404</html>'), /no zip/],
  ['half a zip', () => zipOf(aPackage()).subarray(0, 150), /no zip, or a damaged one/],
  ['nothing', () => Buffer.alloc(0), /no zip/],
  ['no package.json', () => ({ 'index.html': '' }), /no package\.json/],
  ['a broken package.json', beside(() => ({ 'package.json': '{' })), /package\.json is not valid JSON/],
  ['no version', () => aPackage({}, {}, { version: 'latest' }), /needs a "version"/],
  ['a page that is not built', () => aPackage({ main: 'dist/index.html' }), /"dist\/index\.html".*Is it built\?/],
  ['a retired area', () => aPackage({ area: 'tags-list' }), /No app runs .*"tags-list"/],
  ['an identifier that is a path', () => aPackage({ identifier: '../a' }), /"\.\.\/a" is no identifier/],
  ...[
    'org.standardnotes.code-editor',
    'COM.StandardNotes.super-editor',
    'my.org.standardnotes.theme-focus',
    'org.notewarden',
  ].map((identifier) => [identifier, () => aPackage({ identifier }), /is reserved/]),
  [
    'a reserved identifier in the path of its page',
    () => aPackage({ main: 'org.standardnotes.plus-editor/a.html' }, { 'org.standardnotes.plus-editor/a.html': '' }),
    /holds a reserved identifier/,
  ],
])('refuses %s, and keeps what it had', async (_, make, message) => {
  const { url } = await host(server, 'com.example.a', aPackage({}, { 'index.html': 'Before' }))
  const { status, data } = await tryToHost(server, 'com.example.a.zip', make())
  expect([status, data.error?.message]).toEqual([400, expect.stringMatching(message)])
  expect([String(await bytesAt(url)), await packagesStored()]).toEqual(['Before', 1])
})

it('lists them on a page, where their words stay text', async () => {
  const { latest_url } = await host(
    server,
    'com.example.a',
    aPackage({ name: '<b>Bold</b>', description: '"><script>' }),
  )
  const page = await (await fetch(`${server.url}/extensions/`)).text()
  expect(page).toContain('&lt;b&gt;Bold&lt;/b&gt;')
  expect(page).toContain(`<code>${latest_url}</code>`)
  expect(page).not.toContain('<script')
})

it('removes what an addition that was cut short has left', async () => {
  const uuid = '00000000-0000-4000-8000-000000000000'
  await server.query('INSERT INTO unused_packages (uuid, since) VALUES (?, ?)', [uuid, Date.now() * 1000])
  await server.query("INSERT INTO extension_pieces VALUES (?, 'a.js', 0, 1, '')", [uuid])
  server.advanceClock(25 * 3600)
  await eventually(async () => expect(await packagesStored()).toBe(0), 30)
})

it('carries them in a backup, and serves them under a sub-path, at any address of the server', async () => {
  const script = randomBytes(200_000).toString('hex')
  await host(server, 'com.example.a', aPackage({}, { 'a.js': script }))
  const backup = `${server.home}/backup.tar`
  expect((await server.command(['backup', backup])).code).toBe(0)
  await server.admin('DELETE', '/admin/api/extensions/com.example.a')
  expect((await get('com.example.a/manifest.json')).status).toBe(404)
  await server.stop()
  expect((await server.command(['restore', backup])).code).toBe(0)
  await server.restart({ PUBLIC_URL: 'https://example.com/notes' })

  const manifest = await (await fetch(`${server.url}/notes/extensions/com.example.a/manifest.json`)).json()
  expect(manifest.url).toBe('https://example.com/notes/extensions/com.example.a/index.html')
  const { bytes, headers } = await getPlainly('/notes/extensions/com.example.a/a.js', { Host: 'pi.lan:3000' })
  expect(String(bytes)).toBe(script)
  expect(headers['content-security-policy']).toContain(
    'default-src example.com/notes/extensions/com.example.a/ pi.lan:3000/notes/extensions/com.example.a/ ',
  )
})
