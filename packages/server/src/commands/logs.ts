import { existsSync } from 'node:fs'
import { handOver } from '../cli/hand-over'
import { readDataFolder } from '../cli/installation'
import { logPath } from '../lifecycle/data-folder'

export async function logs({ lines, follow }: { lines: number; follow: boolean }): Promise<void> {
  const path = logPath(readDataFolder())
  if (!existsSync(path)) return console.log(`There is no log yet. The first start makes ${path}.`)
  // -F follows the name, and so carries on when the log is rotated.
  await handOver('tail', ['-n', String(lines), ...(follow ? ['-F'] : []), path])
}
