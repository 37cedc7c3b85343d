import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'
import {
  HAS_READY_MADE_SQLITE,
  aRegistration,
  anInstallation,
  commitProject,
  copyProject,
  filesIn,
  git,
  lendLibraries,
  npmEnvironment,
  scratchFolder,
  send,
  withoutCompiler,
} from '@notewarden/testing'

const manifestOf = (folder) => JSON.parse(readFileSync(join(PROJECT_FOLDER, folder, 'package.json')))

function npm(cwd, ...args) {
  const env = withoutCompiler(npmEnvironment())
  return execFileSync('npm', args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim()
}

function aPackedFile() {
  const source = scratchFolder()
  copyProject(source, ['package.json', 'tsconfig.json', 'tsconfig.base.json', 'scripts', '.gitignore'])
  lendLibraries(source)
  return join(source, npm(source, 'pack').split('\n').at(-1))
}

function aGitAddress() {
  const repository = scratchFolder()
  git(repository, 'init')
  commitProject(repository)
  return `git+file://${repository}`
}

it.each(['dependencies', 'optionalDependencies'])('lists at the root all the %s that the server has', (kind) => {
  const needed = readdirSync(join(PROJECT_FOLDER, 'packages'))
    .filter((name) => !['testing', 'web'].includes(name))
    .flatMap((name) => Object.entries(manifestOf(`packages/${name}`)[kind] ?? {}))
    .filter(([name]) => !name.startsWith('@notewarden/'))
  expect(manifestOf('.')[kind]).toEqual(Object.fromEntries(needed))
})

// From a git address, npm installs every build tool first, which takes minutes. Then it packs the same file.
it.each([['one packed file', aPackedFile], ...(process.env.EVERY_TEST ? [['a git address', aGitAddress]] : [])])(
  'installs from %s without a compiler, and runs in an empty folder',
  async (_source, makeSource) => {
    const { home, env, url } = await anInstallation()
    npm(home, 'install', '--prefix', home, makeSource())
    expect(
      filesIn(join(home, 'node_modules/notewarden/dist')).filter((path) => /\.test\.|testing|\.ts$/.test(path)),
    ).toEqual([])

    const options = { cwd: home, env: { ...env, NOTEWARDEN_HOME: '' }, encoding: 'utf8' }
    const start = () => spawnSync(join(home, 'node_modules/.bin/notewarden'), ['start'], options)
    if (!HAS_READY_MADE_SQLITE) {
      expect(start()).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^SQLite is not built.*Node\.js 24.*\n$/),
      })
      // What a compiler would have left.
      for (const name of ['better-sqlite3', 'bindings', 'file-uri-to-path']) {
        cpSync(join(PROJECT_FOLDER, 'node_modules', name), join(home, 'node_modules', name), { recursive: true })
      }
    }
    expect(start()).toMatchObject({ status: 0 })
    expect((await send(url, 'POST', '/v1/users', { body: aRegistration() })).status).toBe(200)
    expect((await fetch(`${url}/admin`)).status).toBe(200)
    expect(existsSync(join(home, 'data/notewarden.sqlite'))).toBe(true)
  },
  600_000,
)
