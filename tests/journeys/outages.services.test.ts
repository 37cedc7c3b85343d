import { randomBytes } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  TestServer,
  aNote,
  cleanUpLater,
  downloadFile,
  eventually,
  installMariaDb,
  installRedis,
  recordedPart,
  tellRedis,
  uploadFile,
} from '@notewarden/testing'

const WORKERS = ['auth-worker', 'syncing-server-worker', 'files-worker']
const server = new TestServer()
let mariaDb, redis

beforeAll(async () => {
  // This file's own, because it kills them. MariaDB has its default, durable settings.
  mariaDb = await installMariaDb()
  redis = await installRedis()
  cleanUpLater(() => Promise.all([mariaDb.daemon.remove(), redis.daemon.remove()]))

  const started = server.start({ ...mariaDb.settings, ...redis.settings })
  const down = { MySQL: mariaDb.daemon, Redis: redis.daemon }
  while (Object.keys(down).length > 0) {
    const awaited = new RegExp(`Waiting for (${Object.keys(down).join('|')})`)
    const name = await eventually(() => awaited.exec(server.log())[1])
    await down[name].start()
    delete down[name]
  }
  await started
}, 120_000)

const part = (name) => recordedPart(server.dataDir, name)

async function killAndAwaitRestart(name) {
  const { pid, restarts } = part(name)
  process.kill(pid, 'SIGKILL')
  await eventually(() => expect(part(name)).toMatchObject({ state: 'running', restarts: restarts + 1 }))
}

it('waits for MySQL and Redis, and says so', () => {
  expect(server.log()).toContain(`Waiting for MySQL at 127.0.0.1:${mariaDb.settings.DB_PORT}`)
  expect(server.log()).toContain('Waiting for Redis')
})

describe('while devices sync and upload', () => {
  const devices = []
  const failures = []
  let isBusy = true
  let loops

  async function repeat(action) {
    while (isBusy) {
      await action().catch((error) => failures.push(error.code ?? error.message))
      await sleep(40)
    }
  }

  beforeAll(async () => {
    for (let n = 0; n < 2; n++) devices.push({ device: await server.register(), notes: [], files: [] })
    loops = devices.flatMap(({ device, notes, files }) => [
      repeat(async () => notes.push(await device.save(aNote()))),
      repeat(async () => {
        const bytes = randomBytes(30_000)
        files.push({ name: await uploadFile(device, bytes, undefined, 20_000), bytes })
      }),
    ])
  })

  afterAll(() => (isBusy = false))

  async function everyDeviceGetsOn() {
    const lists = devices.flatMap(({ notes, files }) => [notes, files])
    const before = lists.map(({ length }) => length)
    await eventually(() => lists.forEach(({ length }, n) => expect(length).toBeGreaterThan(before[n] + 1)))
    await eventually(async () => expect((await server.request('GET', '/healthcheck')).status).toBe(200))
  }

  async function outageOf({ daemon }) {
    await daemon.kill()
    await eventually(async () => expect((await server.request('GET', '/healthcheck')).status).toBe(503))
    await sleep(500)
    await daemon.start()
  }

  const mishaps = {
    ...Object.fromEntries(
      ['auth', 'syncing-server', 'files', 'api-gateway', ...WORKERS].map((name) => [
        `the death of ${name}`,
        () => killAndAwaitRestart(name),
      ]),
    ),
    'an emptied Redis': () => tellRedis(redis.settings, 'FLUSHALL'),
    'a Redis that comes back empty': () => outageOf(redis),
    'a Redis that comes back with old data': () => tellRedis(redis.settings, 'SAVE').then(() => outageOf(redis)),
    'the death of MariaDB': () => outageOf(mariaDb),
  }

  it.each(Object.keys(mishaps))('recovers from %s', async (name) => {
    await everyDeviceGetsOn()
    failures.length = 0
    await mishaps[name]()
    await everyDeviceGetsOn()
    // Above all no 401, which would make the apps ask for the password.
    const isExpected = /^(ECONNRESET|ECONNREFUSED|EPIPE)$| answered 503:/
    expect(failures.filter((failure) => !isExpected.test(failure))).toEqual([])
  })

  it('has lost nothing that it acknowledged', async () => {
    isBusy = false
    await Promise.all(loops)
    for (const { device, notes, files } of devices) {
      const newDevice = await server.signIn(device)
      const stored = new Map((await newDevice.syncAll()).map(({ uuid, content }) => [uuid, content]))
      expect(notes.filter(({ uuid, content }) => stored.get(uuid) !== content)).toEqual([])
      for (const { name, bytes } of files) expect((await downloadFile(device, name)).equals(bytes)).toBe(true)
    }
    // Only the parts that were killed have restarted.
    for (const name of ['auth', 'syncing-server', 'files', 'api-gateway', ...WORKERS])
      expect(part(name).restarts).toBe(1)
  })
})

it('cleans up after an account that was deleted while the workers were down', async () => {
  const countBlobs = () =>
    readdirSync(join(server.dataDir, 'uploads'), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    ).length
  const device = await server.register()
  const blobsOfOthers = countBlobs()
  await device.save(aNote())
  await uploadFile(device, randomBytes(1000))
  await server.admin('PUT', `/admin/api/users/${device.email}/subscription`, { plan: 'PLUS_PLAN' })
  async function tablesWithRemains() {
    const found = []
    for (const table of ['subscriptions', 'items', 'revisions', 'files']) {
      if (JSON.stringify(await server.query(`SELECT * FROM ${table}`)).includes(device.userUuid)) found.push(table)
    }
    return found
  }

  // A suspended supervisor restarts nothing.
  process.kill(server.pid, 'SIGSTOP')
  try {
    for (const name of WORKERS) process.kill(part(name).pid, 'SIGKILL')
    const headers = { 'x-server-password': device.password }
    expect((await device.request('DELETE', `/v1/users/${device.userUuid}`, undefined, headers)).status).toBe(200)
    expect(await tablesWithRemains()).toEqual(expect.arrayContaining(['items', 'revisions', 'files']))
    expect(countBlobs()).toBe(blobsOfOthers + 1)
  } finally {
    process.kill(server.pid, 'SIGCONT')
  }
  await eventually(async () => expect([await tablesWithRemains(), countBlobs()]).toEqual([[], blobsOfOthers]))
})
