import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { OperatorError } from '@notewarden/platform/settings'
import { EXECUTABLE, PROJECT_FOLDER, homeFolder } from '@notewarden/platform/installation'

/** Runs git in the checkout. `failure` turns git's complaint into a sentence. */
export function git(args: string[], failure = (said: string): string => `git ${args[0]} failed: ${said}`): string {
  const { status, stdout, stderr, error } = spawnSync('git', args, { cwd: PROJECT_FOLDER, encoding: 'utf8' })
  if (error !== undefined) throw new OperatorError(`Cannot run git (${error.message}): install it.`)
  if (status !== 0) throw new OperatorError(failure(stderr.trim().split('\n')[0] ?? ''))
  return stdout.trim()
}

export function currentCommit(): string {
  return git(['rev-parse', 'HEAD'])
}

/** With our terminal, and the installation's settings. */
export async function succeeds(program: string, args: string[], showsOutput = true): Promise<boolean> {
  const env = { ...process.env, NOTEWARDEN_HOME: homeFolder() }
  const child = spawn(program, args, { env, stdio: ['ignore', showsOutput ? 'inherit' : 'ignore', 'inherit'] })
  const [code] = (await once(child, 'exit')) as [number | null]
  return code === 0
}

/** Runs whichever release is in the checkout now. */
export function notewarden(args: string[], showsOutput = true): Promise<boolean> {
  return succeeds(process.execPath, [EXECUTABLE, ...args], showsOutput)
}
