import { spawn, type ChildProcess } from 'node:child_process'
import { createInterface } from 'node:readline'
import type { Logger } from '@notewarden/platform/logger'
import { OperatorError } from '@notewarden/platform/settings'
import { commandName } from '@notewarden/platform/installation'
import { parseLogLine } from '../lifecycle/log-lines'

export interface Launch {
  name: string
  /** For Node. */
  args: string[]
  environment: NodeJS.ProcessEnv
}

type Report = { kind: 'ready' } | { kind: 'failed'; message: string }

function relay(line: string, name: string, logger: Logger): void {
  if (line.trim() === '') return
  const level = parseLogLine(line)?.level
  if (level !== undefined && level in logger.levels) logger.log({ level, message: line, relayed: true })
  else logger.log({ level: 'error', message: line, ofPart: name })
}

/** One run of a process, whose lines go into our log. It ends by itself when its channel to us closes. */
export class Child {
  /** Rejects with the reason when the process ends first. */
  readonly ready: Promise<void>
  /** Resolves to how it ended, once all its lines are logged. */
  readonly ended: Promise<string>
  private readonly process: ChildProcess

  constructor({ name, args, environment }: Launch, logger: Logger) {
    // Detached, or Ctrl-C would reach every part at once, and the services would go while the gateway needs them.
    const child = spawn(process.execPath, args, {
      env: environment,
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      detached: true,
    })
    this.process = child
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on('line', (line) => relay(line, name, logger))
    }

    const kill = (): boolean => child.kill('SIGKILL')
    process.setMaxListeners(process.getMaxListeners() + 1).once('exit', kill)
    let failure: string | undefined
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => child.pid === undefined && resolve(error.message))
      child.on('close', (code, signal) => resolve(failure ?? signal ?? `exit code ${code}`))
    }).finally(() => process.off('exit', kill).setMaxListeners(process.getMaxListeners() - 1))

    this.ready = new Promise((resolve, reject) => {
      child.on('message', (report: Report) => {
        if (report.kind === 'ready') resolve()
        else if (report.kind === 'failed') failure = report.message
      })
      void this.ended.then((how) =>
        reject(
          new OperatorError(failure ?? `${name} ended while it was starting (${how}): see "${commandName()} logs".`),
        ),
      )
    })
  }

  get pid(): number | undefined {
    return this.process.pid
  }

  async stop(timeoutSeconds: number): Promise<void> {
    this.process.kill('SIGTERM')
    // A suspended process handles no signal.
    this.process.kill('SIGCONT')
    const deadline = setTimeout(() => this.process.kill('SIGKILL'), timeoutSeconds * 1000)
    await this.ended
    clearTimeout(deadline)
  }
}
