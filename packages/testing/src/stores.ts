import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Environment } from './processes'
import { eventually } from './eventually'
import { send } from './http'
import { LOOPBACK, freePort } from './processes'
import { cleanUpLater, scratchFolder } from './scratch'

export function filesIn(folder: string): string[] {
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : []
  return paths.filter((path) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile())
}

export interface TestS3 {
  /** With the bucket `files`. There is also one named `backups`. */
  settings: Environment
  keys(bucket?: string): string[]
  stop(): Promise<unknown>
}

const OBJECT_SUFFIX = '._S3rver_object'

/** An S3-compatible server on loopback, until the test file ends. */
export async function startS3(): Promise<TestS3> {
  const directory = scratchFolder()
  const port = await freePort()
  const options = {
    directory,
    port,
    address: LOOPBACK,
    silent: true,
    configureBuckets: [{ name: 'files' }, { name: 'backups' }],
  }
  const script = `new (require(process.argv[1]))(JSON.parse(process.argv[2])).run(); process.stdin.resume().on('end', process.exit)`
  const child = spawn(process.execPath, ['-e', script, require.resolve('s3rver'), JSON.stringify(options)], {
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  const exited = once(child, 'exit')
  const stop = (): Promise<unknown> => {
    child.stdin.end()
    return exited
  }
  cleanUpLater(stop)
  const endpoint = `http://${LOOPBACK}:${port}`
  await eventually(() => send(endpoint, 'GET', '/files'), 30)
  return {
    // The key is the fixed, made-up one that s3rver accepts.
    settings: {
      S3_ENDPOINT: endpoint,
      S3_BUCKET_NAME: 'files',
      S3_ACCESS_KEY_ID: 'S3RVER',
      S3_SECRET_ACCESS_KEY: 'S3RVER',
    },
    keys: (bucket = 'files') =>
      filesIn(join(directory, bucket)).flatMap((path) =>
        path.endsWith(OBJECT_SUFFIX) ? [path.slice(0, -OBJECT_SUFFIX.length)] : [],
      ),
    stop,
  }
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
