import { randomBytes, randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { InnerTokens } from '@notewarden/platform/inner-tokens'
import {
  API,
  FileTicket,
  LOOPBACK,
  TestServer,
  aNote,
  aPkcePair,
  createMigratedDatabase,
  downloadFile,
  eventually,
  fileTicket,
  freePort,
  queryDatabase,
  scratchFolder,
  send,
  startPart,
  uploadFile,
} from '@notewarden/testing'

const SERVICES = ['auth', 'syncing-server', 'files']
const copies = {}
const gateways = [new TestServer(), new TestServer()]
const [first, second] = gateways
let settings

const logOf = (name) => copies[name].map(({ part }) => part.log).join('')

beforeAll(async () => {
  for (const name of [...SERVICES, 'api-gateway']) {
    copies[name] = [await freePort(), await freePort()].map((port) => ({
      port: String(port),
      url: `http://${LOOPBACK}:${port}`,
    }))
  }
  const [AUTH_SERVER_URL, SYNCING_SERVER_JS_URL, FILES_SERVICE_URL] = SERVICES.map((name) =>
    copies[name].map(({ url }) => url).join(),
  )
  const database = await createMigratedDatabase()
  const { REDIS_URL, REDIS_EVENTS_CHANNEL } = database
  const shared = {
    ...{ AUTH_SERVER_URL, SYNCING_SERVER_JS_URL, FILES_SERVICE_URL, REDIS_URL, REDIS_EVENTS_CHANNEL },
    ...{ NOTEWARDEN_HOME: scratchFolder(), BIND_ADDRESS: LOOPBACK, LOG_LEVEL: 'http' },
    ...{ PASSWORD_HASH_COST: '4', RATE_LIMITS: 'false', MAX_LOGIN_ATTEMPTS: '2' },
  }
  settings = { ...shared, ...database }
  // All at once, so that they race to generate the secrets.
  await Promise.all([
    ...SERVICES.flatMap((name) =>
      copies[name].map(async (copy, index) => {
        copy.part = await startPart(`serve ${name}`, { ...settings, PORT: index === 0 ? '' : copy.port })
      }),
    ),
    ...copies['api-gateway'].map(async (copy, index) => {
      gateways[index].settings = { EXPOSED_PORT: copy.port }
      copy.part = await startPart('serve api-gateway', { ...shared, EXPOSED_PORT: copy.port })
    }),
  ])
})

it('refuses a session through one gateway as soon as it is revoked through the other', async () => {
  const laptop = await first.register()
  const phone = await second.signIn(laptop)
  for (let turn = 0; turn < 2; turn++) await phone.sync()
  expect((await laptop.request('DELETE', `/v1/sessions/${phone.sessionUuid}`)).status).toBe(204)
  for (let turn = 0; turn < 2; turn++) {
    expect(await phone.request('POST', '/v1/items', {})).toMatchObject({
      status: 401,
      data: { error: { tag: 'revoked-session' } },
    })
  }
})

it('lets a sign-in begin on one gateway and end on the other', async () => {
  const { email, password } = await first.register()
  const { code_challenge, code_verifier } = aPkcePair()
  await first.request('POST', '/v2/login-params', { body: { api: API, email, code_challenge } })
  const finish = () => second.request('POST', '/v2/login', { body: { api: API, email, password, code_verifier } })
  expect([(await finish()).status, (await finish()).status]).toEqual([200, 401])
})

it('counts wrong passwords across the copies', async () => {
  const device = await first.register()
  for (const gateway of gateways) await gateway.trySignIn({ ...device, password: 'wrong' })
  expect((await first.trySignIn(device)).status).toBe(429)
})

it('lets an upload begin on one copy and end on another', async () => {
  const device = await first.register()
  const [name, bytes] = [randomUUID(), randomBytes(300_000)]
  const here = await fileTicket(device, 'write', name, bytes.length)
  const there = new FileTicket(second.url, here.token)
  await here.open()
  await here.chunk(1, bytes.subarray(0, 100_000))
  await here.chunk(2, bytes.subarray(100_000, 200_000))
  await there.chunk(3, bytes.subarray(200_000))
  expect((await there.close()).status).toBe(200)
  expect((await downloadFile(device, name)).equals(bytes)).toBe(true)
  for (const { part } of copies.files) await eventually(() => expect(part.log).toContain('/upload/chunk 200'))
})

describe('the token between a gateway and a service', () => {
  let secret, visit, device
  const tokenFor = (audience, claims, key = secret, seconds = 60) => ({
    'x-auth-token': new InnerTokens(key, seconds).sign(audience, claims),
  })
  const syncDirectly = async (headers, token = device.token) =>
    (await send(copies['syncing-server'][0].url, 'POST', '/v1/items', { body: { api: API }, headers, token })).status

  beforeAll(async () => {
    secret = readFileSync(join(settings.NOTEWARDEN_HOME, 'data/secrets/AUTH_JWT_SECRET'), 'utf8').trim()
    device = await first.register()
    visit = { requestId: randomUUID(), address: LOOPBACK, publicUrl: first.url }
  })

  it('cannot stand in for a session', async () => {
    const { userUuid, sessionUuid } = device
    const identity = { kind: 'user', caller: { userUuid, sessionUuid, roles: [], readOnly: false } }
    expect(await syncDirectly(tokenFor('syncing-server', { visit: { ...visit, identity } }), 'made-up')).toBe(401)
  })

  it('must be signed, fresh and meant for that service', async () => {
    expect(await syncDirectly(tokenFor('syncing-server', { visit }))).toBe(200)
    expect(await syncDirectly(tokenFor('syncing-server', { visit }, 'another secret'))).toBe(401)
    expect(await syncDirectly(tokenFor('syncing-server', { visit }, secret, -1))).toBe(401)
    expect(await syncDirectly(tokenFor('files', { visit }))).toBe(401)
  })

  it.each(SERVICES)('is needed for all but the health check of %s, even with a session', async (name) => {
    const { token } = await first.register()
    const [{ url }] = copies[name]
    for (const path of ['/', '/v1/sessions', '/v1/meta'])
      expect((await send(url, 'GET', path, { token })).status).toBe(401)
    expect(await send(url, 'GET', '/healthcheck')).toMatchObject({ status: 200, body: 'OK' })
  })

  it('counts for nothing when a client sends it, even a right one', async () => {
    const asAdmin = tokenFor('auth', { visit: { ...visit, isAdmin: true } })
    expect((await send(copies.auth[0].url, 'GET', '/admin/api/users', { headers: asAdmin })).status).toBe(200)
    expect((await first.request('GET', '/admin/api/users', { headers: asAdmin })).status).toBe(401)
    const headers = tokenFor('auth', { question: 'fingerprints' })
    expect((await send(copies.auth[0].url, 'GET', '/any', { headers })).status).toBe(200)
    expect((await first.request('GET', '/any', { headers })).status).toBe(404)
  })
})

it('gives each event to one of two workers, and logs it under the id of its request', async () => {
  const workers = await Promise.all([1, 2].map(() => startPart('work syncing-server', settings)))
  const devices = await Promise.all(Array.from({ length: 12 }, () => first.register()))
  await Promise.all(devices.map((device) => device.save(aNote())))
  const answers = await Promise.all(
    devices.map((device) =>
      device.request('DELETE', `/v1/users/${device.userUuid}`, undefined, { 'x-server-password': device.password }),
    ),
  )
  const waiting = "SELECT id FROM outbox WHERE service = 'syncing-server' AND name = 'account-deleted'"
  await eventually(async () => expect(await queryDatabase(settings, waiting)).toEqual([]))
  expect(await Promise.all(workers.map((worker) => worker.stop()))).toEqual([0, 0])

  const owners = devices.map(({ userUuid }) => userUuid)
  expect(await queryDatabase(settings, 'SELECT uuid FROM items WHERE user_uuid IN (?)', [owners])).toEqual([])
  await eventually(() => {
    const lines = [logOf('api-gateway'), logOf('auth'), ...workers.map(({ log }) => log)].join('').split('\n')
    for (const { headers } of answers) {
      const parts = lines.filter((line) => line.includes(headers['x-request-id'])).map((line) => line.split(' ')[2])
      expect(parts).toEqual(['[api-gateway]', '[auth]', '[syncing-server-worker]'])
    }
  })
})

it('fails no sync while the copies of each service are replaced one at a time', async () => {
  const devices = await Promise.all([first, second, first, second].map((gateway) => gateway.register()))
  const failures = []
  let isUpdating = true
  const loads = devices.map(async (device) => {
    const saved = []
    while (isUpdating) {
      await device.save(aNote()).then(
        (note) => saved.push(note.uuid),
        (error) => failures.push(error.message),
      )
      for (const path of ['/v1/sessions', '/v1/files']) {
        const { status } = await device.request('GET', path)
        if (status >= 500) failures.push(`${path} ${status}`)
      }
      await sleep(10)
    }
    return saved
  })
  for (const index of [0, 1]) {
    await Promise.all(
      SERVICES.map(async (name) => {
        const copy = copies[name][index]
        expect(await copy.part.stop()).toBe(0)
        copy.part = await startPart(`serve ${name}`, { ...settings, PORT: copy.port })
      }),
    )
  }
  isUpdating = false
  for (const [index, saved] of (await Promise.all(loads)).entries()) {
    expect(saved.length).toBeGreaterThan(2)
    expect((await (await first.signIn(devices[index])).syncAll()).map(({ uuid }) => uuid)).toEqual(saved)
  }
  expect(failures).toEqual([])
})

it('goes on with one copy of each service, and answers 503 without any', async () => {
  const device = await first.register()
  expect(await Promise.all(SERVICES.map((name) => copies[name][0].part.stop()))).toEqual([0, 0, 0])
  for (let turn = 0; turn < 2; turn++) {
    await device.save(aNote())
    await uploadFile(device, randomBytes(100))
  }
  expect((await first.request('GET', '/healthcheck')).status).toBe(200)

  const unavailable = { status: 503, headers: { 'retry-after': '5' } }
  await copies.files[1].part.stop('SIGKILL')
  expect(await first.request('GET', '/healthcheck')).toMatchObject(unavailable)
  await device.save(aNote())
  const unseen = await first.signIn(device)
  await copies.auth[1].part.stop('SIGKILL')
  expect(await device.request('GET', '/v1/sessions')).toMatchObject(unavailable)
  for (const each of [device, unseen]) await each.save(aNote())
  await copies['syncing-server'][1].part.stop('SIGKILL')
  expect(await device.request('POST', '/v1/items', {})).toMatchObject(unavailable)
})
