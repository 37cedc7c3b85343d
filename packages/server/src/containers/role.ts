import { readFileSync, writeFileSync } from 'node:fs'
import { rolePath } from '../lifecycle/container-paths'

export function isServerCommand(command: string | undefined): boolean {
  return ['run', 'serve', 'work'].includes(command ?? '')
}

export function recordRole([command = '', part = '']: string[]): void {
  if (isServerCommand(command)) writeFileSync(rolePath(), `${command} ${part}`)
}

export function readRole(): string[] {
  return readFileSync(rolePath(), 'utf8').split(' ')
}
