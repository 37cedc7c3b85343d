import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { getPriority, setPriority } from 'node:os'
import { text } from 'node:stream/consumers'
import { Postponed } from '@notewarden/platform'
import { EXECUTABLE, homeFolder } from '@notewarden/platform/installation'

const LOW_PRIORITY = 10
const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const

export interface Outcome {
  code: number | null
  signal: string | null
  complaint: string
}

/** In a process of its own, so that it takes neither time nor memory from syncing. A stop postpones it. */
export async function runInBackground(args: readonly string[]): Promise<Outcome> {
  const env = { ...process.env, NOTEWARDEN_HOME: homeFolder() }
  const child = spawn(process.execPath, [EXECUTABLE, ...args], { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] })
  if (child.pid !== undefined) setPriority(child.pid, Math.max(LOW_PRIORITY, getPriority()))
  // Told at once, it can tidy up while the server stops. Afterwards systemd or Docker would kill it.
  const passOn = (): unknown => child.kill('SIGTERM')
  for (const name of STOP_SIGNALS) process.on(name, passOn)
  child.once('exit', () => STOP_SIGNALS.forEach((name) => process.off(name, passOn)))
  const [output, [code, signal]] = await Promise.all([
    child.stderr ? text(child.stderr) : '',
    once(child, 'exit') as Promise<[number | null, string | null]>,
  ])
  if (child.killed && code !== 0) throw new Postponed()
  return { code, signal, complaint: output.trim() }
}
