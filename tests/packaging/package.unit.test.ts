import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { aRegistration, anInstallation, copyProject, filesIn, lendLibraries } from '@notewarden/testing'
import { scratchFolder, send } from '@notewarden/testing'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

const SQLITE = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'
const dependenciesOf = (folder) => JSON.parse(readFileSync(join(PROJECT_FOLDER, folder, 'package.json'))).dependencies

it('lists at the root every library that the server needs', () => {
  const needed = readdirSync(join(PROJECT_FOLDER, 'packages'))
    .filter((name) => !['testing', 'web'].includes(name))
    .flatMap((name) => Object.entries(dependenciesOf(`packages/${name}`) ?? {}))
    .filter(([name]) => !name.startsWith('@notewarden/'))
  expect(dependenciesOf('.')).toEqual(Object.fromEntries(needed))
})

it('packs into one package that runs in an empty folder', async () => {
  const source = scratchFolder()
  copyProject(source, ['package.json', 'tsconfig.json', 'tsconfig.base.json', 'scripts', '.gitignore'])
  lendLibraries(source)
  const { home, env, url } = await anInstallation()
  const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim()
  const archive = join(source, npm(source, 'pack').split('\n').at(-1))
  npm(home, 'install', '--prefix', home, '--ignore-scripts', '--prefer-offline', '--no-audit', archive)
  cpSync(join(PROJECT_FOLDER, SQLITE), join(home, SQLITE))
  expect(
    filesIn(join(home, 'node_modules/notewarden/dist')).filter((path) => /\.test\.|testing|\.ts$/.test(path)),
  ).toEqual([])

  execFileSync(join(home, 'node_modules/.bin/notewarden'), ['start'], {
    cwd: home,
    env: { ...env, NOTEWARDEN_HOME: '' },
  })
  expect((await send(url, 'POST', '/v1/users', { body: aRegistration() })).status).toBe(200)
  expect((await fetch(`${url}/admin`)).status).toBe(200)
  expect(existsSync(join(home, 'data/notewarden.sqlite'))).toBe(true)
}, 600_000)
