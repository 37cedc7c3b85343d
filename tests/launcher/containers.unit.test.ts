import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { containerSettings } from '../../packages/server/src/containers/environment'
import { aHostWithoutNode } from './docker-host'

it('starts the containers, and later commands follow without the flag', () => {
  const { launch } = aHostWithoutNode()
  const started = {
    status: 0,
    stdout: expect.stringContaining('http://localhost:3000'),
    lastCall: expect.stringMatching(/^\[up\].*\[--wait\]/),
  }
  expect(launch(['start', '--docker'])).toMatchObject(started)
  expect(launch(['logs', '-f', '--lines', '5', 'auth']).lastCall).toBe('[logs][--tail][100][-f][--tail][5][auth]')
  expect(launch(['users', 'a b; $c']).lastCall).toMatch(/^\[run\]\[--rm\].*\[-T\]\[cli\]\[users\]\[a b; \$c\]$/)
  expect(launch(['doctor'], { FAILS: 'doctor' }).status).toBe(7)
  expect(launch(['stop']).lastCall).toBe('[stop]')
  expect(launch(['start'])).toMatchObject(started)
  expect(launch(['start'], { FAILS: 'up' })).toMatchObject({ status: 1, stdout: '' })
  expect(launch(['status', '--no-docker']).stderr).toMatch(/^Node\.js is missing/)
})

it.each([
  [0, 'passwords exited \nauth running healthy\nauth-worker running healthy'],
  [1, 'auth running unhealthy\nauth-worker running healthy'],
  [1, 'auth-worker running healthy'],
  [3, 'auth exited \nauth-worker exited '],
  [3, ''],
])('ends status with %i for %j', (status, STATES) => {
  expect(aHostWithoutNode().launch(['status', '--docker'], { STATES }).status).toBe(status)
})

it('hands Compose a private, plain copy of a .env that Windows saved, with the environment on top', () => {
  const { root, settingsFile, launch } = aHostWithoutNode()
  const lines = [
    '\ufeffEXPOSED_PORT=4000',
    'BIND_ADDRESS=localhost',
    `ADMIN_TOKEN='a$b"c#d\\ 0123456789'`,
    'DB_PASSWORD=old',
  ]
  writeFileSync(join(root, '.env'), lines.join('\r\n'), 'utf16le')
  const { status, stderr } = launch(['start', '--docker'], { EXPOSED_PORT: '5000' })
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('DB_PASSWORD in .env is ignored') })
  expect(readFileSync(settingsFile, 'utf8').match(/^\w.*/gm)).toEqual([
    'EXPOSED_PORT="5000"',
    'BIND_ADDRESS="127.0.0.1"',
    'ADMIN_TOKEN="a$$b\\"c#d\\\\ 0123456789"',
  ])
  expect(statSync(settingsFile).mode & 0o777).toBe(0o600)
})

it('carries official names into the containers, and shows an import its files read-only', () => {
  const { root, settingsFile, launch } = aHostWithoutNode()
  writeFileSync(join(root, '.env'), 'AUTH_SERVER_ACCESS_TOKEN_AGE=60')
  for (const folder of ['old/dumps', 'old/uploads']) mkdirSync(join(root, folder), { recursive: true })
  writeFileSync(join(root, 'old/dumps/a.sql'), '')
  launch(['start', '--docker'], { AUTH_SERVER_JWT_SECRET: 'old' })
  expect(readFileSync(settingsFile, 'utf8').match(/^\w.*/gm)).toEqual(['ACCESS_TOKEN_AGE="60"', 'JWT_SECRET="old"'])
  const { lastCall } = launch(['import', '--encryption-key', 'ab', join(root, 'old/dumps/a.sql')])
  for (const path of [`${root}/old/dumps`, `${root}/old/uploads`])
    expect(lastCall).toContain(`[${path}:/host${path}:ro]`)
  expect(lastCall).toContain(`[cli][import][--encryption-key][ab][/host${root}/old/dumps/a.sql]`)
})

it("shows the containers an extension's folder or zip read-only, under its own name", () => {
  const { root, launch } = aHostWithoutNode()
  const folder = join(root, 'com.example.a')
  mkdirSync(folder)
  writeFileSync(`${folder}.zip`, '')
  launch(['start', '--docker'])
  for (const path of [folder, `${folder}.zip`]) {
    expect(launch(['extensions', 'add', path, '--json']).lastCall).toContain(
      `[${path}:/host${path}:ro][cli][extensions][add][/host${path}][--json]`,
    )
  }
  expect(launch(['extensions', 'allow', 'com.example.a', '*']).lastCall).toContain(
    '[cli][extensions][allow][com.example.a][*]',
  )
  expect(launch(['extensions']).lastCall).toMatch(/\[cli\]\[extensions\]$/)
})

it('names a wrong setting, and starts nothing', () => {
  const { root, settingsFile, launch } = aHostWithoutNode()
  writeFileSync(join(root, '.env'), 'EXPOSED_PORT=many')
  const result = launch(['start', '--docker'])
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('EXPOSED_PORT in .env must be') })
  expect(result.lastCall).toContain('translate.js')
  expect(existsSync(settingsFile)).toBe(false)
})

it.each([
  [{ COMPOSE: 'none' }, 'Docker Compose is missing'],
  [{ COMPOSE: 'v2.20.2' }, 'Docker Compose 2.20.2 is too old'],
  [{ ENGINE: 'Cannot connect to the Docker daemon' }, 'Docker is not running'],
  [{ ENGINE: 'permission denied while trying to connect' }, 'may not use Docker'],
  [{ FAILS: 'build' }, 'The image could not be built'],
])('explains %j', (env, sentence) => {
  expect(aHostWithoutNode().launch(['start', '--docker'], env)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(sentence),
  })
})

it('says that Docker is missing', () => {
  const { bin, launch } = aHostWithoutNode()
  rmSync(join(bin, 'docker'))
  expect(launch(['start', '--docker'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Docker is missing.*\n$/),
  })
})

it('trusts the bridge only while the port is published on loopback, and never over the operator', () => {
  expect(containerSettings({ PUBLISHED_ADDRESS: '127.0.0.1' })).toEqual({ TRUST_PROXY: 'loopback,uniquelocal' })
  expect(containerSettings({ PUBLISHED_ADDRESS: '0.0.0.0' })).toEqual({})
  expect(containerSettings({ PUBLISHED_ADDRESS: '127.0.0.1', TRUST_PROXY: 'none' })).toEqual({})
})
