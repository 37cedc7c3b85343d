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
case $* in
  rebuild*) echo compile >>steps; [ -z "$NO_COMPILER" ] || exit 1; echo "$VERSION" >node_modules/compiled ;;
  *--workspace*) echo "$1" >>steps ;;
  *) echo "$1 with tools" >>steps ;;
esac
mkdir -p node_modules && : >node_modules/.package-lock.json`
const NODE = `#!/bin/sh
case $* in
  --version) echo "$VERSION" ;;
  -e*) [ "$VERSION" = v24.0.0 ] || [ "$(cat node_modules/compiled)" = "$VERSION" ] ;;
  -p*) echo /nowhere ;;
  *transpile.js) echo build >>steps; mkdir -p packages/server/dist; : >packages/server/dist/index.js; [ -z "$BROKEN" ] ;;
  *transpile.js?testing) echo harness >>steps ;;
  */vite.js*) echo pages >>steps ;;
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
  for (const path of ['package-lock.json', 'packages/server/src/index.ts', 'packages/web/src/main.ts', 'steps'])
    write(join(root, path))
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
    // These two run side by side.
    return steps.replace('pages\ncompile', 'compile\npages').split('\n').filter(Boolean)
  }
  return { root, bin, launch, takeSteps }
}

it('prepares once for simultaneous runs, through a link and with a space in its path', async () => {
  const { root, launch, takeSteps } = aClone()
  const results = await Promise.all([launch(['test', '-t', 'a b']), launch(['test', '-t', 'a b'])])
  for (const result of results) expect(result).toMatchObject({ code: 0, stdout: `${root}\n[test][-t][a b]` })
  expect(takeSteps()).toEqual(['ci with tools', 'build', 'compile', 'pages', 'harness'])
  expect((await launch(['start'])).stderr).toBe('')
  expect(takeSteps()).toEqual([])
})

it('compiles nothing on Node 24, and leaves the test tools to the first test', async () => {
  const { launch, takeSteps } = aClone()
  const machine = { VERSION: 'v24.0.0', NO_COMPILER: '1' }
  expect((await launch(['start'], machine)).code).toBe(0)
  expect(takeSteps()).toEqual(['ci', 'build', 'pages'])
  await launch(['test'], machine)
  expect(takeSteps()).toEqual(['install with tools', 'harness'])
  await launch(['start'], machine)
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

  appendFileSync(join(root, 'packages/web/src/main.ts'), '// pulled')
  await launch(['start'])
  expect(takeSteps()).toEqual(['pages'])

  appendFileSync(join(root, 'package-lock.json'), '{}')
  await launch(['start'])
  expect(takeSteps()).toEqual(['install', 'build', 'pages'])

  await launch(['start'], { VERSION: 'v22.1.0' })
  expect(takeSteps()).toEqual(['install', 'compile'])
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
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/SQLite needs a compiler here\. Use Node\.js 24.*or install g\+\+/),
  })
  takeSteps()
  expect((await launch(['start'])).code).toBe(0)
  expect(takeSteps()).toEqual(['compile'])
})
