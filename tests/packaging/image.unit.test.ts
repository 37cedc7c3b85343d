import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import {
  HAS_READY_MADE_SQLITE,
  aRegistration,
  cleanUpLater,
  eventually,
  freePort,
  npmEnvironment,
  scratchFolder,
  send,
} from '@notewarden/testing'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'

const SQLITE = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'
const linesOf = (file) =>
  readFileSync(join(PROJECT_FOLDER, file), 'utf8')
    .replaceAll('\\\n', '')
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'))
const instructions = linesOf('docker/Dockerfile').map((line) => /^(\w+) (.*)$/.exec(line).slice(1))

/** What .dockerignore lets through: the last rule that matches a path or one of its parents decides. */
function buildContext() {
  const rules = linesOf('.dockerignore').map((rule) => {
    const pattern = rule.replace('!', '').replaceAll('.', '\\.').replaceAll('*', '[^/]*')
    return { keeps: rule.startsWith('!'), pattern: new RegExp(`^${pattern.replace('[^/]*[^/]*/', '(.*/)?')}(/|$)`) }
  })
  const filter = (source) => {
    const path = relative(PROJECT_FOLDER, source)
    return ['', 'docker', 'scripts'].includes(path) || rules.findLast(({ pattern }) => pattern.test(path)).keeps
  }
  const context = scratchFolder()
  cpSync(PROJECT_FOLDER, context, { recursive: true, filter })
  return context
}

/** Follows the Dockerfile with a folder for each stage's /app, leaving out the steps that change the system. */
function followDockerfile() {
  const stages = { context: buildContext() }
  const env = npmEnvironment()
  let cwd
  for (const [instruction, text] of instructions) {
    if (instruction === 'FROM') cwd = stages[text.split(' AS ')[1]] = scratchFolder()
    if (instruction === 'COPY')
      execFileSync('cp', ['-R', `${stages[/--from=(\w+)/.exec(text)?.[1] ?? 'context']}/.`, cwd])
    if (instruction !== 'RUN' || /\/usr\/local\/bin/.test(text)) continue
    if (text.includes('npm rebuild') && !HAS_READY_MADE_SQLITE) {
      mkdirSync(join(cwd, SQLITE, '..'), { recursive: true })
      writeFileSync(join(cwd, SQLITE), readFileSync(join(PROJECT_FOLDER, SQLITE)))
    } else execFileSync('sh', ['-c', `exec >&2; ${text}`], { cwd, env, stdio: 'pipe', encoding: 'utf8' })
  }
  return { app: cwd, context: stages.context }
}

it('builds, in a clean folder, a server that runs without the development packages', async () => {
  const { app, context } = followDockerfile()
  expect(readdirSync(context).filter((name) => /^(\.env|\.git|data|node_modules)$/.test(name))).toEqual([])
  for (const path of ['node_modules/jest', 'node_modules/typescript', 'packages/server/src'])
    expect(existsSync(join(app, path))).toBe(false)

  const valueOf = (name) => instructions.findLast(([instruction]) => instruction === name)[1]
  const inApp = (text) => text.replaceAll('/app/', `${app}/`)
  const port = await freePort()
  const data = scratchFolder()
  const env = {
    PATH: process.env.PATH,
    TMPDIR: data,
    DATA_DIR: data,
    EXPOSED_PORT: `${port}`,
    BIND_ADDRESS: '127.0.0.1',
  }
  const options = { cwd: data, env: { ...env, DISK_RESERVE_MEGABYTES: '0' }, stdio: 'pipe' }
  const entrypoint = inApp(readFileSync(join(app, 'docker/notewarden'), 'utf8'))
  const server = spawn('sh', ['-c', entrypoint, 'notewarden', ...JSON.parse(valueOf('CMD'))], options)
  cleanUpLater(() => server.kill('SIGKILL'))
  const [program, ...args] = JSON.parse(inApp(valueOf('HEALTHCHECK').split(' CMD ')[1]))
  const checkHealth = () => execFileSync(program, args, options)

  await eventually(checkHealth, 40)
  expect((await send(`http://127.0.0.1:${port}`, 'POST', '/v1/users', { body: aRegistration() })).status).toBe(200)
  server.kill('SIGTERM')
  expect(await once(server, 'exit')).toEqual([0, null])
  expect(checkHealth).toThrow()
  expect(valueOf('USER')).toBe('1000:1000')
}, 900_000)
