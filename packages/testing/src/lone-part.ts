import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import type { Environment } from './processes'
import { cleanUpLater } from './scratch'
import { NOTEWARDEN_COMMAND } from './server-process'

/** One part without a supervisor, such as `serve auth`. It inherits no setting. */
export class LonePart {
  log = ''
  readonly child: ChildProcess
  /** Rejects with the part's own words when it does not start. */
  readonly ready: Promise<void>
  readonly exitCode: Promise<unknown>

  constructor(command: string, settings: Environment) {
    const harness = { PATH: process.env.PATH, NOTEWARDEN_TEST_OWNER: String(process.pid) }
    const args = ['--require', join(__dirname, 'preload.js'), NOTEWARDEN_COMMAND, ...command.split(' ')]
    this.child = spawn(process.execPath, args, {
      env: { ...settings, ...harness },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    })
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => (this.log += text))
    }
    this.exitCode = once(this.child, 'exit').then(([code]: unknown[]) => code)
    this.ready = new Promise((resolve, reject) => {
      this.child.once('message', ({ message }: { message?: string }) =>
        message ? reject(new Error(message)) : resolve(),
      )
      this.child.once('close', () => reject(new Error(`${command} ended:\n${this.log}`)))
    })
    // Not every test waits for it.
    this.ready.catch(() => undefined)
    cleanUpLater(() => this.stop('SIGKILL'))
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<unknown> {
    this.child.kill(signal)
    return this.exitCode
  }
}

export async function startPart(command: string, settings: Environment): Promise<LonePart> {
  const part = new LonePart(command, settings)
  await part.ready
  return part
}
