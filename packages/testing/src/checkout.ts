import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join, resolve } from 'node:path'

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
    const [from, to] = [join(ROOT, 'node_modules', name), join(folder, 'node_modules', name)]
    if (name === '@notewarden') cpSync(from, to, { recursive: true, verbatimSymlinks: true })
    else if (name === '.bin' || !name.startsWith('.')) symlinkSync(from, to)
  }
}
