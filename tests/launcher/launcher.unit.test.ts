import { execFile } from 'node:child_process'
import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { findProgram, scratchFolder } from '@notewarden/testing'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

const TOOLS = 'bash cat cksum dirname find flock ls mkdir perl readlink rm sleep sort uname'.split(' ')

// Stand-ins that note the slow steps instead of taking minutes over them.
const NPM = `#!/bin/sh
echo "$1" >>steps
mkdir -p node_modules && : >node_modules/.package-lock.json
[ "$1" != rebuild ] || { [ -z "$NO_COMPILER" ] && echo "$VERSION" >node_modules/compiled; }`
const NODE = `#!/bin/sh
case $1 in
  --version) echo "$VERSION" ;;
  -e) [ "$(cat node_modules/compiled)" = "$VERSION" ] ;;
  -p) echo /nowhere ;;
  */tsc) echo build >>steps; mkdir -p packages/server/dist; : >packages/server/dist/index.js; [ -z "$BROKEN" ] ;;
  */vite.js) ;;
  *) shift; echo "$NOTEWARDEN_HOME"; printf '[%s]' "$@" ;;
esac`

function aClone() {
  const scratch = realpathSync(scratchFolder())
  const root = join(scratch, 'my notes')
  const bin = join(scratch, 'bin')
  const write = (path, text = '') => {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text, { mode: 0o755 })
  }
  for (const path of ['package-lock.json', 'packages/server/src/index.ts', 'steps']) write(join(root, path))
  write(join(bin, 'npm'), NPM)
  write(join(bin, 'node'), NODE)
  for (const tool of TOOLS.filter(findProgram)) symlinkSync(findProgram(tool), join(bin, tool))
  copyFileSync(join(PROJECT_FOLDER, 'server.sh'), join(root, 'server.sh'))
  symlinkSync('../my notes/server.sh', join(bin, 'notes'))

  const launch = (args, env = {}) =>
    new Promise((resolve) => {
      const options = { cwd: '/', env: { PATH: bin, VERSION: 'v20.19.0', ...env } }
      execFile(join(bin, 'notes'), args, options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      )
    })
  const takeSteps = () => {
    const steps = readFileSync(join(root, 'steps'), 'utf8')
    write(join(root, 'steps'))
    return steps.split('\n').filter(Boolean)
  }
  return { root, bin, launch, takeSteps }
}

it('prepares once for simultaneous runs, through a link and with a space in its path', async () => {
  const { root, launch, takeSteps } = aClone()
  const results = await Promise.all([launch(['test', '-t', 'a b']), launch(['test', '-t', 'a b'])])
  for (const result of results) expect(result).toMatchObject({ code: 0, stdout: `${root}\n[test][-t][a b]` })
  expect(takeSteps()).toEqual(['ci', 'rebuild', 'build'])
  expect((await launch(['start'])).stderr).toBe('')
  expect(takeSteps()).toEqual([])
})

it('repeats only the steps that a change calls for', async () => {
  const { root, launch, takeSteps } = aClone()
  await launch(['start'])
  takeSteps()

  appendFileSync(join(root, 'packages/server/src/index.ts'), '// pulled')
  await launch(['stop'])
  expect(takeSteps()).toEqual([])
  await launch(['start'])
  expect(takeSteps()).toEqual(['build'])

  appendFileSync(join(root, 'package-lock.json'), '{}')
  await launch(['start'])
  expect(takeSteps()).toEqual(['install', 'build'])

  await launch(['start'], { VERSION: 'v22.1.0' })
  expect(takeSteps()).toEqual(['rebuild'])
})

it.each(['v8.17.0', 'v18.20.4', 'v20.9.0', 'v20.18.3'])('refuses Node %s', async (VERSION) => {
  const result = await aClone().launch(['start'], { VERSION })
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/^Node\.js \S+ is too old.*\n$/) })
})

it('can stop the server after a build has failed', async () => {
  const { launch } = aClone()
  const result = await launch(['start'], { BROKEN: '1' })
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('The build failed') })
  expect((await launch(['stop'], { BROKEN: '1' })).stdout).toContain('[stop]')
})

it('says that Node is missing', async () => {
  const { bin, launch } = aClone()
  rmSync(join(bin, 'node'))
  expect(await launch(['start'])).toMatchObject({ code: 1, stderr: expect.stringMatching(/^Node\.js is missing.*\n$/) })
})

it('says that a compiler is missing, and carries on from there later', async () => {
  const { launch, takeSteps } = aClone()
  const result = await launch(['start'], { NO_COMPILER: '1' })
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('SQLite needs a compiler') })
  takeSteps()
  expect((await launch(['start'])).code).toBe(0)
  expect(takeSteps()).toEqual(['rebuild', 'build'])
})
