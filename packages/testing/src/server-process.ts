import { execFile, spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { send } from './http'
import type { Environment } from './processes'

export const NOTEWARDEN_COMMAND = join(__dirname, '../../server/bin/notewarden.js')

/** What server.sh and the image set. */
export const ALLOCATOR_SETTINGS = {
  MALLOC_ARENA_MAX: '2',
  MALLOC_MMAP_THRESHOLD_: '1048576',
  MALLOC_TRIM_THRESHOLD_: '8388608',
  NODE_OPTIONS: '--max-semi-space-size=8',
}

const TIMEOUT_MILLISECONDS = 45_000

export interface CommandResult {
  code: number | string
  stdout: string
  stderr: string
}

function withHarness(environment: Environment): NodeJS.ProcessEnv {
  return {
    ...ALLOCATOR_SETTINGS,
    ...environment,
    PATH: process.env.PATH,
    NODE_OPTIONS: `${ALLOCATOR_SETTINGS.NODE_OPTIONS} --require ${JSON.stringify(join(__dirname, 'preload.js'))} ${environment.NODE_OPTIONS ?? ''}`,
    NOTEWARDEN_TEST_OWNER: String(process.pid),
  }
}

export function runCommand(args: string[], environment: Environment, input: string): Promise<CommandResult> {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [NOTEWARDEN_COMMAND, ...args],
      { env: withHarness(environment), maxBuffer: Infinity },
      (error, stdout, stderr) => resolve({ code: error?.code ?? error?.signal ?? 0, stdout, stderr }),
    )
    child.stdin?.on('error', () => undefined).end(input)
  })
}

/** One run of `notewarden run`. It inherits no setting. */
export class ServerProcess {
  private readonly child: ChildProcess
  private readonly closed: Promise<unknown>
  private hasClosed = false

  constructor(environment: Environment, onOutput: (text: string) => void, launcher: readonly string[] = []) {
    const command = [...launcher, process.execPath, NOTEWARDEN_COMMAND, 'run'] as const
    const [program, ...args] = command
    // In a process group of its own, as a terminal would put it.
    this.child = spawn(program, args, {
      env: withHarness(environment),
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    })
    for (const stream of [this.child.stdout, this.child.stderr]) stream?.setEncoding('utf8').on('data', onOutput)
    this.closed = once(this.child, 'close').finally(() => (this.hasClosed = true))
  }

  get pid(): number {
    if (this.child.pid === undefined) throw new Error('The server could not be spawned.')
    return this.child.pid
  }

  /** False when the process ends first, or takes too long. */
  async becomesHealthy(url: string): Promise<boolean> {
    const deadline = performance.now() + TIMEOUT_MILLISECONDS
    while (!this.hasClosed && performance.now() < deadline) {
      const answer = await Promise.race([send(url, 'GET', '/healthcheck'), this.closed.then(() => undefined)]).catch(
        () => undefined,
      )
      if (answer?.status === 200) return true
      await sleep(40)
    }
    return false
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM')
    await this.closed
  }

  /** Like a power cut: no process gets to finish anything. */
  async kill(childPids: () => number[]): Promise<void> {
    for (const pid of this.hasClosed ? [] : [...childPids(), -this.pid]) {
      try {
        process.kill(pid, 'SIGKILL')
      } catch {
        // It has just ended by itself.
      }
    }
    await this.closed
  }
}
