import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  Device,
  aNote,
  aRegistration,
  cleanUpLater,
  createDatabase,
  eventually,
  findProgram,
  freePort,
  queryDatabase,
  scratchFolder,
  send,
} from '@notewarden/testing'
import { parse } from 'yaml'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

const readServices = (file) => parse(readFileSync(join(PROJECT_FOLDER, file), 'utf8'), { merge: true }).services
const services = readServices('docker-compose.yml')
const PARTS = Object.keys(services).filter((name) => ['serve', 'work'].includes(services[name].command?.[0]))

/** Stands in for Docker: a folder for each volume, and a loopback port for each host name. */
function aContainer(service, volumes, addresses, overrides = {}) {
  const root = scratchFolder()
  const mounts = Object.fromEntries(service.volumes.map((entry) => entry.split(':').slice(0, 2).reverse()))
  for (const volume of Object.values(mounts)) mkdirSync(join(volumes, volume), { recursive: true })
  const localise = (text) => {
    const mount = Object.keys(mounts).find((path) => text.startsWith(path))
    if (mount) return text.replace(mount, join(volumes, mounts[mount]))
    return text
      .replace(/^\/app/, PROJECT_FOLDER)
      .replace(/^\$\{\w+:-(.*)\}$/, '$1')
      .replace(/(?<=:\/\/).*/, (address) => `127.0.0.1:${addresses[address]}`)
  }
  const environment = Object.entries(service.environment ?? {}).map(([name, value]) => [name, localise(value)])
  const local = { BIND_ADDRESS: '127.0.0.1', SERVICE_BIND_ADDRESS: '127.0.0.1', DISK_RESERVE_MEGABYTES: '0' }
  const env = { PATH: process.env.PATH, TMPDIR: root, ...Object.fromEntries(environment), ...local, ...overrides }
  const options = { cwd: root, env, encoding: 'utf8' }
  const program = (name) => join(PROJECT_FOLDER, `packages/server/dist/containers/${name}.js`)
  const health = () => spawnSync(process.execPath, [program('health')], options).status

  async function start(command = [process.execPath, program('entry'), ...service.command], readyLine = /./) {
    const child = spawn(command[0], command.slice(1).map(localise), options)
    let output = ''
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
    const exited = once(child, 'exit')
    const stop = (signal) => (child.kill(signal), exited)
    cleanUpLater(() => stop('SIGKILL'))
    await eventually(() => expect(output).toMatch(readyLine), 60)
    return { stop, output: () => output }
  }
  return { localise, health, start }
}

async function expectToSync(port) {
  const url = `http://127.0.0.1:${port}`
  const body = aRegistration()
  const device = new Device(url, body.password, (await send(url, 'POST', '/v1/users', { body })).data)
  const note = await device.save(aNote())
  device.syncToken = undefined
  expect(await device.syncAll()).toMatchObject([{ uuid: note.uuid, content: note.content }])
}

it('publishes only the gateway, and keeps the database from it', () => {
  expect(PARTS).toHaveLength(7)
  expect(Object.keys(services).filter((name) => services[name].ports)).toEqual(['api-gateway'])
  const { environment, volumes } = services['api-gateway']
  expect(environment).toMatchObject({ DB_HOST: '', DB_USERNAME: '', DB_PASSWORD: '' })
  expect(volumes.join()).not.toContain('mysql')
})

it('runs the seven parts with their commands, environment and generated passwords', async () => {
  const volumes = scratchFolder()
  const addresses = {}
  for (const address of ['auth:3101', 'syncing-server:3102', 'files:3103', 'redis:6379', 'gateway'])
    addresses[address] = await freePort()
  const container = (name, overrides) => aContainer(services[name], volumes, addresses, overrides)

  const generate = () => {
    execFileSync(process.execPath, services.passwords.entrypoint.slice(1).map(container('passwords').localise))
    return readFileSync(container('mysql').localise(services.mysql.environment.MYSQL_PASSWORD_FILE), 'utf8')
  }
  const password = generate()
  expect(password).toMatch(/^[0-9a-f]{64}$/)
  expect(generate()).toBe(password)

  // What the MySQL image does on its first start.
  const database = await createDatabase()
  const account = `'${services.mysql.environment.MYSQL_USER}'@'127.0.0.1'`
  await queryDatabase(database, `CREATE OR REPLACE USER ${account} IDENTIFIED BY ?`, [password])
  await queryDatabase(database, `GRANT ALL ON ${database.DB_DATABASE}.* TO ${account}`)
  const redisCommand = [
    findProgram('redis-server'),
    ...services.redis.command.slice(1),
    '--bind',
    '127.0.0.1',
    '--port',
    `${addresses['redis:6379']}`,
  ]
  const redis = await container('redis').start(redisCommand, /Ready to accept/)

  const { DB_HOST, DB_PORT, DB_DATABASE } = database
  const overridesOf = (name) =>
    name === 'api-gateway' ? { EXPOSED_PORT: `${addresses.gateway}` } : { DB_HOST, DB_PORT, DB_DATABASE }
  const containers = Object.fromEntries(PARTS.map((name) => [name, container(name, overridesOf(name))]))
  const running = await Promise.all(PARTS.map((name) => containers[name].start()))
  for (const [index, name] of PARTS.entries()) {
    await eventually(
      () => expect([name, running[index].output(), containers[name].health()]).toEqual([name, expect.any(String), 0]),
      40,
    )
  }
  await expectToSync(addresses.gateway)

  expect(await running[PARTS.indexOf('files')].stop('SIGTERM')).toEqual([0, null])
  expect(['files', 'api-gateway', 'auth'].map((name) => containers[name].health())).toEqual([1, 1, 0])
  await redis.stop('SIGKILL')
  expect(containers['auth-worker'].health()).toBe(1)
}, 180_000)

it('runs the one-container form', async () => {
  const port = await freePort()
  const { notewarden } = readServices('docker/compose.embedded.yml')
  const container = aContainer(notewarden, scratchFolder(), {}, { EXPOSED_PORT: `${port}` })
  await container.start(undefined, /is running/)
  expect(container.health()).toBe(0)
  await expectToSync(port)
})
