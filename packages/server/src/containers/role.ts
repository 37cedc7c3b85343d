import { readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

// Docker does not tell a health check which command the container runs.
const rolePath = (): string => join(tmpdir(), 'notewarden-role')

export function recordRole([command = '', part = '']: string[]): void {
  if (['run', 'serve', 'work'].includes(command)) writeFileSync(rolePath(), `${command} ${part}`)
}

export function readRole(): string[] {
  return readFileSync(rolePath(), 'utf8').split(' ')
}
