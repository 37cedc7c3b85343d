import { execFile } from 'node:child_process'
import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  aRegistration,
  anInstallation,
  copyProject,
  eventually,
  git,
  lendLibraries,
  queryDatabase,
  scratchFolder,
  send,
} from '@notewarden/testing'

// Stands in for minutes of installing and compiling: a release is the present build, with release.js appended.
const LAUNCHER = `cd "$(dirname "$0")" && [ ! -e broken ] && cp -R built/packages . && cat release.js >>packages/server/dist/index.js`
const DAMAGE = `if (process.argv[2] === 'run') require('@notewarden/platform/sqlite').openSqliteFile(process.env.NOTEWARDEN_HOME + '/data/notewarden.sqlite')
  .exec("DELETE FROM users; INSERT INTO notewarden_migrations (timestamp, name) VALUES (1, 'Later')");`

let upstream, clone, site

function publish(code) {
  writeFileSync(join(upstream, 'release.js'), `\n${code}\n`)
  git(upstream, 'add', '--all')
  git(upstream, 'commit', '--allow-empty', '--message', 'Release')
}

function launch(...args) {
  let child
  const result = new Promise((resolve) => {
    const command = [join(clone, 'packages/server/bin/notewarden.js'), ...args]
    child = execFile(process.execPath, command, { env: site.env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })
  return Object.assign(result, { child })
}

async function expectServing(commit) {
  expect(git(clone, 'rev-parse', 'HEAD')).toBe(commit)
  expect((await send(site.url, 'GET', '/healthcheck')).status).toBe(200)
  expect(await queryDatabase({ DATA_DIR: site.data }, 'SELECT uuid FROM users')).toHaveLength(1)
}

const head = (folder) => git(folder, 'rev-parse', 'HEAD')

beforeAll(async () => {
  ;[upstream, clone] = [scratchFolder(), scratchFolder()]
  const built = scratchFolder()
  copyProject(built, [])
  renameSync(built, join(upstream, 'built'))
  writeFileSync(join(upstream, 'server.sh'), LAUNCHER)
  writeFileSync(join(upstream, '.gitignore'), '/packages\nnode_modules\n/.update\nsrc/\n*.map\n*.d.ts\n')
  git(upstream, 'init')
  publish('')
  git(clone, 'clone', upstream, '.')
  copyProject(clone, [])
  lendLibraries(clone)
  site = await anInstallation()
  Object.assign(site.env, { SNAPSHOTS: 'false', DISK_RESERVE_MEGABYTES: '0' })
  await launch('start')
  await send(site.url, 'POST', '/v1/users', { body: aRegistration() })
})

it('leaves the server alone when there is nothing new, a local change, no remote or no build', async () => {
  const [pid, before] = [site.pid(), head(clone)]
  expect((await launch('update')).stdout).toContain('up to date')
  writeFileSync(join(upstream, 'broken'), '')
  publish('')
  expect((await launch('update')).stderr).toContain('could not be built')
  rmSync(join(upstream, 'broken'))

  git(clone, 'remote', 'set-url', 'origin', join(upstream, 'absent'))
  expect((await launch('update')).stderr).toContain('Cannot fetch')
  git(clone, 'remote', 'set-url', 'origin', upstream)

  appendFileSync(join(clone, 'release.js'), '// mine')
  expect((await launch('update')).stderr).toContain('local changes')
  expect(readFileSync(join(clone, 'release.js'), 'utf8')).toContain('// mine')
  git(clone, 'restore', 'release.js')
  expect(site.pid()).toBe(pid)
  await expectServing(before)
})

it.each([
  ['in its trial', `${DAMAGE} process.exit(1)`],
  [
    'only after its trial',
    `if (!process.env.NOTEWARDEN_TRIAL) { ${DAMAGE} if (process.argv[2] === 'run') process.exit(1) }`,
  ],
])('goes back, code and data, from a release that fails %s', async (_when, code) => {
  const before = head(clone)
  publish(code)
  expect(await launch('update')).toMatchObject({ code: 1, stderr: expect.stringContaining('Went back') })
  await expectServing(before)
})

it('is closed to the apps during the trial, and starts on the earlier data after being killed there', async () => {
  const [before, mark] = [head(clone), join(site.home, 'on-trial')]
  publish(
    `${DAMAGE} exports.main = () => process.on('disconnect', process.exit); require('fs').writeFileSync(${JSON.stringify(mark)}, '')`,
  )
  const updating = launch('update')
  await eventually(() => expect(existsSync(mark)).toBe(true), 40)
  await expect(send(site.url, 'GET', '/healthcheck')).rejects.toThrow()
  expect((await launch('start')).stderr).toContain('An update is under way')
  updating.child.kill('SIGKILL')
  await updating
  expect(await launch('start')).toMatchObject({ code: 0 })
  await expectServing(before)
})

it('switches to a healthy release', async () => {
  publish("if (process.argv[2] === 'version') console.log('the next release')")
  expect(await launch('update')).toMatchObject({ code: 0, stdout: expect.stringContaining('Updated from') })
  await expectServing(head(upstream))
  expect((await launch('version')).stdout).toContain('the next release')
  expect(existsSync(join(clone, '.update'))).toBe(false)
})
