import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { handOver } from '../terminal/hand-over'
import { commandName, readDataFolder } from '@notewarden/platform/installation'
import { logPath, parseLogLine } from '@notewarden/server/lifecycle'

export interface LogOptions {
  lines: number
  follow: boolean
}

async function showPart(path: string, part: string, { lines, follow }: LogOptions): Promise<void> {
  const isOfPart = (line: string): boolean => parseLogLine(line)?.part === part
  // Rotation keeps the file small enough to read whole.
  const log = readFileSync(path)
  const wholeLinesEnd = log.lastIndexOf('\n') + 1
  const found = log.toString('utf8', 0, wholeLinesEnd).split('\n').filter(isOfPart)
  for (const line of found.slice(Math.max(0, found.length - lines))) console.log(line)
  if (found.length === 0) console.error(`The log has no line from ${part}. "${commandName()} logs" shows every line.`)
  if (!follow) return

  const tail = spawn('tail', ['-c', `+${wholeLinesEnd + 1}`, '-F', path], { stdio: ['ignore', 'pipe', 'inherit'] })
  const end = (): boolean => tail.kill()
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, end)
  process.stdout.on('error', end)
  createInterface({ input: tail.stdout }).on('line', (line) => isOfPart(line) && console.log(line))
  await once(tail, 'close')
}

export async function logs(part: string | undefined, options: LogOptions): Promise<void> {
  const path = logPath(readDataFolder())
  if (!existsSync(path)) {
    console.log(`There is no log yet. The first start makes ${path}.`)
    return
  }
  if (part !== undefined) return showPart(path, part, options)
  // -F follows the name, and so carries on when the log is rotated.
  await handOver('tail', ['-n', String(options.lines), ...(options.follow ? ['-F'] : []), path])
}
