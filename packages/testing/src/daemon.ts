import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { eventually } from './eventually'
import { findProgram } from './processes'

// The shell outlives a test run that is killed: its input closes, and it removes the server and its files.
const GUARD = `folder=$1; shift; "$@" >>"$folder/log" 2>&1 & server=$!
read -r keep; kill -9 $server; wait $server; [ "$keep" ] || rm -rf "$folder"`

export function daemonFolder(name: string): string {
  return mkdtempSync(join(tmpdir(), `notewarden-${name}-`))
}

/** A database server that the tests own, with all its files in one folder. */
export class Daemon {
  private end: ((input: string) => Promise<unknown>) | undefined

  constructor(
    readonly folder: string,
    private readonly program: string,
    private readonly args: string[],
    private readonly ping: () => Promise<unknown>,
  ) {}

  /** Resolves once it answers. Also after `kill`, on the same port and files. */
  async start(): Promise<void> {
    const command = [findProgram(this.program) ?? this.program, ...this.args]
    const guard = spawn('sh', ['-c', GUARD, 'sh', this.folder, ...command], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
    })
    const exited = once(guard, 'exit')
    this.end = (input) => {
      this.end = undefined
      guard.stdin.end(input)
      return exited
    }
    await eventually(this.ping, 60).catch((cause: unknown) => {
      throw new Error(`${this.program} did not start:\n${readFileSync(join(this.folder, 'log'), 'utf8')}`, { cause })
    })
  }

  /** With SIGKILL. Its files stay. */
  async kill(): Promise<void> {
    await this.end?.('keep\n')
  }

  async remove(): Promise<void> {
    await this.end?.('')
    rmSync(this.folder, { recursive: true, force: true })
  }
}
