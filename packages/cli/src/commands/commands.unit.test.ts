import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { LOOPBACK, anInstallation, cleanUpLater, eventually, expectOneSentence, freePort } from '@notewarden/testing'
import { EXECUTABLE, readVersion } from '@notewarden/platform/installation'

it('starts, reports, logs and stops', async () => {
  const { notewarden, url, data, pid } = await anInstallation()
  expect((await notewarden('status')).code).toBe(3)
  expect((await notewarden('logs')).stdout).toContain('no log yet')

  expect(await notewarden('start')).toEqual({ code: 0, stdout: expect.stringContaining(url), stderr: '' })
  expect((await fetch(`${url}/healthcheck`)).status).toBe(200)
  expect(await notewarden('status')).toMatchObject({ code: 0, stdout: expect.stringContaining(`process ${pid()}`) })
  expect(statSync(join(data, 'notewarden.sqlite')).mode & 0o777).toBe(0o600)

  expect(await notewarden('stop', { EXPOSED_PORT: 'a typo' })).toMatchObject({
    code: 0,
    stdout: 'Notewarden has stopped.\n',
  })
  await expect(fetch(`${url}/healthcheck`)).rejects.toThrow()
  expect(existsSync(join(data, 'server.pid'))).toBe(false)
  expect((await notewarden('logs -n 1')).stdout).toMatch(/^\S+ info \[server\] Stopped\.\n$/)
})

it('starts although nobody reads what it prints', async () => {
  const { notewarden, env, home } = await anInstallation()
  writeFileSync(join(home, '.env'), 'A_TYPO=1\nANOTHER_TYPO=2\nA_THIRD_TYPO=3\n')
  const child = spawn(process.execPath, [EXECUTABLE, 'start'], { env })
  child.stdout.destroy()
  child.stderr.destroy()
  expect(await once(child, 'exit')).toEqual([0, null])
  expect((await notewarden('status')).code).toBe(0)
})

it('lets one of two simultaneous starts win, and keeps others off its data folder', async () => {
  const { notewarden } = await anInstallation()
  const [winner, loser] = (await Promise.all([notewarden('start'), notewarden('start')])).sort(
    (a, b) => a.code - b.code,
  )
  expect(winner.code).toBe(0)
  expectOneSentence(loser, /already running/)
  expectOneSentence(await notewarden('run', { EXPOSED_PORT: String(await freePort()) }), /its own DATA_DIR/)
  expect((await notewarden('status')).code).toBe(0)
})

it('keeps a second server out after the lock file is deleted', async () => {
  const { notewarden, data } = await anInstallation()
  await notewarden('start')
  rmSync(join(data, 'server.lock'))
  expectOneSentence(await notewarden('start', { EXPOSED_PORT: String(await freePort()) }), /its own DATA_DIR/)
})

it('starts again after kill -9, and never signals the next owner of the pid', async () => {
  const { notewarden, data, pid } = await anInstallation()
  await notewarden('start')
  process.kill(pid(), 'SIGKILL')
  await eventually(async () => expect((await notewarden('status')).code).toBe(3))

  const bystander = spawn('sleep', ['60'])
  cleanUpLater(() => bystander.kill())
  const record = join(data, 'server.json')
  writeFileSync(record, JSON.stringify({ ...JSON.parse(readFileSync(record, 'utf8')), pid: bystander.pid }))
  writeFileSync(join(data, 'server.pid'), String(bystander.pid))
  expect((await notewarden('stop')).stdout).toBe('Notewarden is not running.\n')
  expect((await notewarden('start')).code).toBe(0)
  expect(bystander.signalCode).toBeNull()
})

describe.each(['start', 'run'])('%s explains in one sentence', (command) => {
  it('a port in use', async () => {
    const { notewarden, port } = await anInstallation()
    const other = createServer().listen(port, LOOPBACK)
    cleanUpLater(() => other.close())
    await once(other, 'listening')
    expectOneSentence(await notewarden(command), /is in use.*EXPOSED_PORT/)
  })

  it('a data folder that cannot be written', async () => {
    const { notewarden, data } = await anInstallation()
    writeFileSync(data, '')
    expectOneSentence(await notewarden(command), /not writable.*DATA_DIR/)
  })

  it('a wrong setting', async () => {
    const { notewarden, home, data } = await anInstallation()
    writeFileSync(join(home, '.env'), 'DB_TYPE=postgres')
    expectOneSentence(await notewarden(command), /DB_TYPE in .env must be/)
    expect(existsSync(data)).toBe(false)
  })
})

it('says what a start is waiting for, and leaves no server when it is interrupted', async () => {
  const { notewarden, env } = await anInstallation()
  const mysql = createServer((socket) => socket.destroy()).listen(0, LOOPBACK)
  cleanUpLater(() => mysql.close())
  await once(mysql, 'listening')
  const start = spawn(process.execPath, [EXECUTABLE, 'start'], {
    env: { ...env, DB_TYPE: 'mysql', DB_HOST: LOOPBACK, DB_PORT: String(mysql.address().port) },
  })
  expect(String(await once(start.stderr, 'data'))).toContain('Waiting for MySQL')
  expect(await notewarden('status')).toMatchObject({ code: 1, stdout: expect.stringContaining('still starting') })
  start.kill('SIGINT')
  await eventually(async () => expect((await notewarden('status')).code).toBe(3))
})

it('writes a private .env once', async () => {
  const { notewarden, home } = await anInstallation()
  const path = join(home, '.env')
  await notewarden('setup')
  expect(readFileSync(path, 'utf8')).toContain('#EXPOSED_PORT=3000')
  expect(statSync(path).mode & 0o777).toBe(0o600)
  writeFileSync(path, 'LOG_LEVEL=warn')
  expect((await notewarden('setup')).code).toBe(0)
  expect(readFileSync(path, 'utf8')).toBe('LOG_LEVEL=warn')
})

it('prints its version and its help, and refuses an unknown command', async () => {
  const { notewarden } = await anInstallation()
  expect((await notewarden('version')).stdout).toBe(`Notewarden ${readVersion()}\n`)
  expect(await notewarden('--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('status') })
  expect(await notewarden('strat')).toMatchObject({ code: 1, stderr: expect.stringContaining('Did you mean start?') })
})

it('refuses an old Node', async () => {
  const { notewarden, home } = await anInstallation()
  const preload = join(home, 'old-node.js')
  writeFileSync(preload, "Object.defineProperty(process.versions, 'node', { value: '20.18.3' })")
  expectOneSentence(await notewarden('start', { NODE_OPTIONS: `--require "${preload}"` }), /20\.18\.3 is too old/)
})
