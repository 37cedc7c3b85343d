import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { OperatorError } from '@notewarden/platform/settings'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'
import { currentCommit, git, succeeds } from './programs'

const WORK_FOLDER = join(PROJECT_FOLDER, '.update')
export const NEXT_FOLDER = join(WORK_FOLDER, 'next')
const PREVIOUS_FOLDER = join(WORK_FOLDER, 'previous')

export function refuseUnlessCheckout(): void {
  if (existsSync(join(PROJECT_FOLDER, '.git'))) return
  throw new OperatorError(
    'Only a git clone outside containers updates itself. Run "backup", then with npm: stop, install the new package, start; ' +
      'with containers: "git pull" and "./server.sh start --docker". See docs/updating.md.',
  )
}

/** Resolves to the commit to move to, if there is one. */
export function fetchRelease(): string | undefined {
  if (git(['status', '--porcelain', '--untracked-files=no']) !== '') {
    throw new OperatorError('The clone has local changes: commit or stash them (see "git status"), then update.')
  }
  git(
    ['rev-parse', '@{upstream}'],
    () => 'The clone follows no branch: switch to one that has an upstream, then update.',
  )
  git(
    ['fetch', '--quiet'],
    (said) => `Cannot fetch (${said}), so nothing was changed. Check the network and the remote.`,
  )
  if (git(['rev-list', '--count', 'HEAD..@{upstream}']) === '0') return undefined
  git(
    ['merge-base', '--is-ancestor', 'HEAD', '@{upstream}'],
    () => 'The clone has commits of its own: merge by hand, as docs/updating.md describes.',
  )
  const target = git(['rev-parse', '@{upstream}'])
  git(
    ['read-tree', '--dry-run', '-m', '-u', 'HEAD', target],
    (said) => `A local file is in the way (${said}): move it.`,
  )
  return target
}

export function removeWorkFolder(): void {
  rmSync(WORK_FOLDER, { recursive: true, force: true })
}

export async function buildBeside(commit: string): Promise<void> {
  removeWorkFolder()
  git(['clone', '--quiet', '--no-checkout', '--shared', '.', NEXT_FOLDER])
  // A shallow clone does not share its objects.
  git(['-C', NEXT_FOLDER, 'fetch', '--quiet', '--update-shallow', PROJECT_FOLDER, commit])
  git(['-C', NEXT_FOLDER, 'checkout', '--quiet', '--detach', commit])
  // The copy spares the downloads and the compiling of SQLite. The launcher builds before it shows the help.
  const isBuilt =
    (await succeeds('cp', ['-pPR', join(PROJECT_FOLDER, 'node_modules'), NEXT_FOLDER])) &&
    (await succeeds('bash', [join(NEXT_FOLDER, 'server.sh'), 'run', '--help'], false))
  if (!isBuilt) throw new OperatorError('The new release could not be built, so nothing was changed. See above.')
}

/** The launcher's stamps are in the last one, so after a move that is cut short it builds again. */
function builtFolders(root: string): string[] {
  const packages = existsSync(join(root, 'packages')) ? readdirSync(join(root, 'packages')) : []
  const inPackages = packages.flatMap((name) =>
    ['dist', 'node_modules'].map((folder) => join('packages', name, folder)),
  )
  return [...inPackages, 'node_modules'].filter((path) => existsSync(join(root, path)))
}

function move(path: string, from: string, to: string): void {
  mkdirSync(dirname(join(to, path)), { recursive: true })
  renameSync(join(from, path), join(to, path))
}

function swapBuild(incoming: string, outgoing: string): void {
  for (const stamp of ['build', 'pages']) {
    rmSync(join(PROJECT_FOLDER, 'node_modules/.notewarden', stamp), { force: true })
  }
  for (const path of builtFolders(incoming)) {
    if (existsSync(join(PROJECT_FOLDER, path))) move(path, PROJECT_FOLDER, outgoing)
    move(path, incoming, PROJECT_FOLDER)
  }
}

export function switchTo(commit: string): void {
  git(['merge', '--quiet', '--ff-only', '--no-overwrite-ignore', commit])
  swapBuild(NEXT_FOLDER, PREVIOUS_FOLDER)
}

export function switchBack(commit: string): void {
  if (currentCommit() === commit) return
  git(['reset', '--quiet', '--keep', commit])
  swapBuild(PREVIOUS_FOLDER, join(WORK_FOLDER, 'failed'))
}
