import { execFile, execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'
import {
  Device,
  aNote,
  aRegistration,
  anInstallation,
  commitProject,
  dataOf,
  downloadFile,
  git,
  npmEnvironment,
  scratchFolder,
  send,
  uploadFile,
} from '@notewarden/testing'

const FIRST_RELEASE = '4bf1bdc'

function hasHistory() {
  try {
    git(PROJECT_FOLDER, 'cat-file', '-e', FIRST_RELEASE)
    return true
  } catch (error) {
    if (process.env.CI) throw error
    console.warn(`\nSKIPPING THE UPDATE FROM ${FIRST_RELEASE}: this copy of the project lacks its history.\n`)
    return false
  }
}

const withHistory = hasHistory() ? it : it.skip

withHistory(
  "is reached by the first release's own update, with notes and attachments whole",
  async () => {
    const upstream = scratchFolder()
    git(upstream, 'clone', '--quiet', '--no-checkout', PROJECT_FOLDER, '.')
    git(upstream, 'checkout', '--quiet', '-B', 'releases', FIRST_RELEASE)
    const clone = scratchFolder()
    git(clone, 'clone', '--quiet', upstream, '.')
    // The old launcher puts these in order. Where they hold a compiled SQLite, that saves minutes.
    execFileSync('cp', ['-pPR', join(PROJECT_FOLDER, 'node_modules'), clone])
    const site = await anInstallation()
    const env = { ...npmEnvironment(), ...site.env, DISK_RESERVE_MEGABYTES: '0' }
    const launch = (...args) => promisify(execFile)(join(clone, 'server.sh'), args, { env })

    await launch('start')
    expect(existsSync(join(clone, 'node_modules/better-sqlite3-13'))).toBe(false)
    const registration = aRegistration()
    const answer = await send(site.url, 'POST', '/v1/users', { body: registration })
    const device = new Device(site.url, registration.password, dataOf(answer, 'The registration'))
    const note = await device.save(aNote())
    const bytes = randomBytes(100_000)
    const file = await uploadFile(device, bytes)
    const oldPid = site.pid()

    commitProject(upstream)
    expect((await launch('update')).stdout).toContain('Updated from')

    expect(git(clone, 'rev-parse', 'HEAD')).toBe(git(upstream, 'rev-parse', 'HEAD'))
    expect(git(clone, 'status', '--porcelain')).toBe('')
    expect(site.pid()).not.toBe(oldPid)
    expect((await device.request('GET', `/v1/items/${note.uuid}`)).data.item).toMatchObject(note)
    expect(bytes.equals(await downloadFile(device, file))).toBe(true)
    expect((await fetch(site.url)).status).toBe(200)
    await launch('stop')
    // Nothing is left to install or to build.
    expect((await launch('start')).stderr).toBe('')
  },
  900_000,
)
