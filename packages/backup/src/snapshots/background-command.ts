import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { getPriority, setPriority } from 'node:os'
import { text } from 'node:stream/consumers'
import { EXECUTABLE, homeFolder } from '@notewarden/platform/installation'

const LOW_PRIORITY = 10

export interface Outcome {
  code: number | null
  signal: string | null
  complaint: string
}

/** In a process of its own, so that it takes neither time nor memory from syncing. */
export async function runInBackground(args: readonly string[]): Promise<Outcome> {
  const env = { ...process.env, NOTEWARDEN_HOME: homeFolder() }
  const child = spawn(process.execPath, [EXECUTABLE, ...args], { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] })
  if (child.pid !== undefined) setPriority(child.pid, Math.max(LOW_PRIORITY, getPriority()))
  const [output, [code, signal]] = await Promise.all([
    child.stderr ? text(child.stderr) : '',
    once(child, 'exit') as Promise<[number | null, string | null]>,
  ])
  return { code, signal, complaint: output.trim() }
}
