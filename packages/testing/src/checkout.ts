import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { delimiter, dirname, join, resolve } from 'node:path'
import { scratchFolder } from './scratch'

const ROOT = resolve(__dirname, '../../..')

export function git(folder: string, ...args: string[]): string {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  return execFileSync('git', [...identity, ...args], { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim()
}

/** Copies the built packages, and these other entries of the project. */
export function copyProject(folder: string, entries: string[]): void {
  for (const entry of ['packages', ...entries]) {
    if (existsSync(join(ROOT, entry))) execFileSync('cp', ['-pR', join(ROOT, entry), folder])
  }
}

/** Lends the installed libraries to a copy, whose workspace packages stay its own. */
export function lendLibraries(folder: string): void {
  mkdirSync(join(folder, 'node_modules'))
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    const from = join(ROOT, 'node_modules', name)
    const to = join(folder, 'node_modules', name)
    if (name === '@notewarden') cpSync(from, to, { recursive: true, verbatimSymlinks: true })
    else if (name === '.bin' || !name.startsWith('.')) symlinkSync(from, to)
  }
}

/** Commits the project as it is now, with its uncommitted changes, in another repository. */
export function commitProject(repository: string): void {
  git(repository, 'rm', '-r', '--quiet', '--ignore-unmatch', '.')
  const paths = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')
  for (const path of paths.filter((path) => path !== '' && existsSync(join(ROOT, path)))) {
    cpSync(join(ROOT, path), join(repository, path))
  }
  git(repository, 'add', '--all')
  git(repository, 'commit', '--quiet', '--allow-empty', '--message', 'The next release')
}

/** Whether SQLite comes ready-made for this Node.js. */
export const HAS_READY_MADE_SQLITE = Number(process.versions.napi) >= 10

/** For an npm that asks no host but its registry: it neither downloads SQLite's binary nor Node's headers. */
export function npmEnvironment(): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(NODE_ENV$|NOTEWARDEN_)/.test(name))),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_build_from_source: 'better-sqlite3',
    npm_config_nodedir: dirname(dirname(process.execPath)),
  }
}

export function withoutCompiler(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const folder = scratchFolder()
  for (const program of ['cc', 'c++', 'gcc', 'g++', 'make']) symlinkSync('/bin/false', join(folder, program))
  return { ...environment, PATH: `${folder}${delimiter}${environment.PATH}` }
}
