import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { createServer } from 'node:net'
import { join } from 'node:path'
import {
  LOOPBACK,
  aRegistration,
  anInstallation,
  cleanUpLater,
  createMigratedDatabase,
  eventually,
  expectOneSentence,
  recordedPart,
  recordedParts,
} from '@notewarden/testing'
import { EXECUTABLE } from '@notewarden/platform/installation'

const PARTS = ['api-gateway', 'auth', 'syncing-server', 'files', 'auth-worker', 'syncing-server-worker', 'files-worker']

async function aServicesInstallation() {
  const installation = await anInstallation()
  const settings = { ...(await createMigratedDatabase()), LOG_LEVEL: 'http', PASSWORD_HASH_COST: '4' }
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`)
  writeFileSync(join(installation.home, '.env'), lines.join(''))
  return installation
}

function inTerminal({ env }, ...args) {
  const child = spawn(process.execPath, [EXECUTABLE, ...args], { env, detached: true })
  const terminal = { child, output: '', closed: once(child, 'close') }
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (terminal.output += text))
  cleanUpLater(() => child.kill())
  return terminal
}

const ps = (field, pid) => String(spawnSync('ps', ['-o', `${field}=`, '-p', pid]).stdout).trim()
const survivors = (pids) => pids.filter((pid) => /^[^Z]/.test(ps('stat', pid)))
const pidsIn = (data) => recordedParts(data).flatMap(({ pid }) => pid ?? [])
const until = (data, name, fields) => eventually(() => expect(recordedPart(data, name)).toMatchObject(fields), 40)

describe('started in the background', () => {
  let installation, notewarden, data, url

  beforeAll(async () => {
    installation = await aServicesInstallation()
    ;({ notewarden, data, url } = installation)
    expect(await notewarden('start')).toEqual({ code: 0, stdout: expect.stringContaining(url), stderr: '' })
    expect((await fetch(`${url}/healthcheck`)).status).toBe(200)
  })

  it('runs seven direct children, and shows each', async () => {
    const { code, stdout } = await notewarden('status')
    expect(code).toBe(0)
    for (const name of PARTS) {
      const [, pid] = new RegExp(`^  ${name} +running +process (\\d+)`, 'm').exec(stdout)
      expect(Number(ps('ppid', pid))).toBe(installation.pid())
    }
  })

  if (existsSync('/proc/self/environ')) {
    it('overrides the database settings of .env for the gateway alone', () => {
      const environmentOf = (name) => readFileSync(`/proc/${recordedPart(data, name).pid}/environ`, 'utf8').split('\0')
      expect(environmentOf('api-gateway')).toEqual(expect.arrayContaining(['DB_HOST=', 'DB_PASSWORD=']))
      expect(environmentOf('auth')).not.toContain('DB_PASSWORD=')
    })
  }

  it('shows and follows the lines of one part', async () => {
    const register = () => fetch(`${url}/auth`, { method: 'POST', body: JSON.stringify(aRegistration()) })
    await register()
    const follower = inTerminal(installation, 'logs', 'api-gateway', '-f')
    await eventually(() => expect(follower.output).toContain('POST to auth 200'))
    await fetch(`${url}/v1/sessions`)
    await eventually(() => expect(follower.output).toMatch(/ GET .* 401 /))
    follower.child.kill()
    await follower.closed
    for (const line of follower.output.trim().split('\n')) expect(line).toMatch(/^\S+ \w+ \[api-gateway\] /)

    expect((await notewarden('logs auth -n 1')).stdout).toMatch(/^\S+ \w+ \[auth\] .*\n$/)
    expect(await notewarden('logs autth')).toMatchObject({ code: 1, stderr: expect.stringContaining('auth-worker') })
  })

  it('restarts a part on its port, ever more slowly while that fails', async () => {
    const { pid, port } = recordedPart(data, 'files')
    process.kill(pid, 'SIGKILL')
    const squatter = createServer((socket) => socket.destroy())
    await eventually(() => once(squatter.listen(port, LOOPBACK), 'listening'))
    try {
      await eventually(async () =>
        expect((await notewarden('logs server')).stdout).toMatch(/SIGKILL.* 0\.25 s[^]*is in use.* 0\.5 s/),
      )
      expect(await notewarden('status')).toMatchObject({ code: 1, stdout: expect.stringContaining('not healthy') })
    } finally {
      squatter.close()
    }
    await until(data, 'files', { state: 'running', port })
    expect((await notewarden('status')).code).toBe(0)
  })

  it('stops every part, a suspended one too', async () => {
    const pids = pidsIn(data)
    expect(survivors(pids)).toHaveLength(7)
    process.kill(recordedPart(data, 'auth-worker').pid, 'SIGSTOP')
    expect((await notewarden('stop')).code).toBe(0)
    expect(survivors(pids)).toEqual([])
    expect((await notewarden('logs -n 1')).stdout).toContain('[server] Stopped.')
  })
})

it('answers a request in flight after Ctrl-C, because the services outlast the gateway', async () => {
  const installation = await aServicesInstallation()
  const { data, url } = installation
  const terminal = inTerminal(installation, 'run')
  await until(data, 'api-gateway', { state: 'running' })
  await eventually(() => expect(terminal.output).toContain('Notewarden'))
  const pids = pidsIn(data)
  const upload = request(`${url}/auth`, { method: 'POST', headers: { Expect: '100-continue' }, agent: false })
  await once(upload, 'continue')

  process.kill(-terminal.child.pid, 'SIGINT')
  await until(data, 'api-gateway', { state: 'stopping' })
  expect(recordedParts(data).filter(({ state }) => state === 'running')).toHaveLength(6)
  const [response] = await once(upload.end(JSON.stringify(aRegistration())), 'response')
  expect(response.resume().statusCode).toBe(200)
  expect(await terminal.closed).toEqual([0, null])
  expect(survivors(pids)).toEqual([])
  expect(terminal.output).not.toMatch(/ (warn|error) /)
})

it.each([
  ['SIGKILL', 'api-gateway', 'running', 7],
  ['SIGKILL', 'files-worker', 'starting', 6],
  ['SIGTERM', 'files-worker', 'starting', 6],
])('leaves no orphan after %s while %s is %s', async (signal, name, state, count) => {
  const installation = await aServicesInstallation()
  const { child } = inTerminal(installation, 'run')
  await until(installation.data, name, { state })
  const pids = pidsIn(installation.data)
  child.kill(signal)
  expect(pids).toHaveLength(count)
  await eventually(() => expect(survivors(pids)).toEqual([]))
})

describe('explains in one sentence', () => {
  it('a port in use, and leaves nothing running', async () => {
    const { notewarden, port, data } = await aServicesInstallation()
    const other = createServer().listen(port, LOOPBACK)
    cleanUpLater(() => other.close())
    const started = notewarden('start')
    await until(data, 'api-gateway', { state: 'starting' })
    const pids = pidsIn(data)
    expectOneSentence(await started, /is in use.*EXPOSED_PORT/)
    expect(survivors(pids)).toEqual([])
  })

  it.each([
    [{ DB_PASSWORD: 'wrong' }, /DB_PASSWORD/],
    [{ DB_TYPE: 'sqlite' }, /REDIS_URL/],
  ])('%j', async (settings, pattern) => {
    const { notewarden } = await aServicesInstallation()
    for (const command of ['start', 'run']) expectOneSentence(await notewarden(command, settings), pattern)
  })
})
