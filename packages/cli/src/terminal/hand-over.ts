import { spawn } from 'node:child_process'
import { once } from 'node:events'

/** Runs another program as if it were this one: it gets our terminal and our signals, and we take its exit code. */
export async function handOver(program: string, args: string[], cwd?: string): Promise<void> {
  const child = spawn(program, args, { cwd, stdio: 'inherit' })
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal))
  const [code] = (await once(child, 'exit')) as [number | null]
  process.exitCode = code ?? 1
}
