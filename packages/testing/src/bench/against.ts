// This checkout beside another commit, in turns, so that a machine that drifts treats both alike.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { git, npmEnvironment } from '../checkout'
import { cleanUp } from '../scratch'
import { quantile } from './measure'
import { startTarget } from './targets'
import { measureEveryday, type Sizes } from './workloads'

const ROOT = resolve(__dirname, '../../../..')
const ROUNDS = 3

type Runs = Map<string, number[]>
type Comparison = Record<string, { other: number; here: number; ratio: number }>

/** Kept between runs, because installing it takes minutes. */
function checkOut(name: string): string {
  let commit: string
  try {
    commit = git(ROOT, 'rev-parse', '--verify', '--end-of-options', `${name}^{commit}`)
  } catch {
    throw new Error(`--against must name a commit of this repository, and ${name} is none.`)
  }
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'notewarden', 'against', commit)
  if (!existsSync(join(folder, 'server.sh'))) {
    mkdirSync(folder, { recursive: true })
    git(folder, 'init', '--quiet')
    git(folder, 'fetch', '--quiet', '--depth=1', ROOT, commit)
    git(folder, 'checkout', '--quiet', commit)
  }
  return folder
}

/** Each is started as its users start it, with what its own launcher sets. */
function prepareLauncher(folder: string): string {
  const launcher = join(folder, 'server.sh')
  console.error(`Preparing ${folder}.`)
  execFileSync(launcher, ['doctor', '--help'], { env: npmEnvironment(), stdio: ['ignore', 'ignore', 'inherit'] })
  return launcher
}

async function measureOnce(shape: string, launcher: string, sizes: Sizes, runs: Runs): Promise<void> {
  try {
    const target = await startTarget(shape, {}, launcher)
    await measureEveryday(target, sizes, (name, value) => runs.set(name, [...(runs.get(name) ?? []), value]))
  } finally {
    await cleanUp()
  }
}

export async function measureAgainst(commit: string, shape: string, sizes: Sizes): Promise<Comparison> {
  const other = prepareLauncher(checkOut(commit))
  const here = prepareLauncher(ROOT)
  const runs: Record<'other' | 'here', Runs> = { other: new Map(), here: new Map() }
  for (let round = 1; round <= ROUNDS; round++) {
    console.error(`Round ${round} of ${ROUNDS}, in the ${shape} shape.`)
    await measureOnce(shape, other, sizes, runs.other)
    await measureOnce(shape, here, sizes, runs.here)
  }

  const rounded = (value: number): number => Number(value.toPrecision(3))
  const row = (name: string, ...cells: unknown[]): string =>
    name.padEnd(32) + cells.map((cell) => String(cell).padStart(12)).join('')
  const comparison: Comparison = {}
  console.error(row('Medians', commit.slice(0, 10), 'here', 'ratio'))
  for (const [name, values] of runs.here) {
    const theirs = quantile(runs.other.get(name) ?? [], 0.5)
    const ours = quantile(values, 0.5)
    const figures = { other: rounded(theirs), here: rounded(ours), ratio: rounded(ours / theirs) }
    comparison[name] = figures
    console.error(row(name, ...Object.values(figures)))
  }
  return comparison
}
