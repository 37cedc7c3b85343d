import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { cleanUpLater, scratchFolder } from './scratch'

export function filesIn(folder: string): string[] {
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : []
  return paths.filter((path) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile())
}

const UNSHARE = ['--map-root-user', '--mount']

export function canMountDisks(): boolean {
  if (spawnSync('unshare', [...UNSHARE, 'mount', '-t', 'tmpfs', 'probe', tmpdir()]).status === 0) return true
  if (process.env.CI) throw new Error(`The full-disk tests need "unshare ${UNSHARE.join(' ')}".`)
  console.warn(`\nSKIPPING THE FULL-DISK TESTS: this system does not allow "unshare ${UNSHARE.join(' ')}".\n`)
  return false
}

/** A real file system of this size, in a mount namespace of its own. */
export async function smallDisk(megabytes: number): Promise<string> {
  const folder = scratchFolder()
  const script = `mount -t tmpfs -o size=${megabytes}m small "$1" && echo mounted && read -r _`
  const holder = spawn('unshare', [...UNSHARE, 'sh', '-c', script, 'sh', folder], {
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  cleanUpLater(() => holder.kill())
  await once(holder.stdout, 'data')
  return `/proc/${holder.pid}/root${folder}`
}

/** SQLite resolves the link in a small disk's path, and so misses the disk unless it runs in the disk's namespace. */
export function insideDisk(disk: string): { launcher: string[]; folder: string } {
  const [, pid = '', folder = ''] = /^\/proc\/(\d+)\/root(.*)$/.exec(disk) ?? []
  return { launcher: ['nsenter', '--target', pid, '--user', '--mount', '--preserve-credentials'], folder }
}
