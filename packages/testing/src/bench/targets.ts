import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { eventually } from '../eventually'
import { installMariaDb } from '../mariadb'
import { startWebDav } from '../offsite'
import { recordedParts } from '../parts'
import { LOOPBACK, freePort, type Environment } from '../processes'
import { installRedis } from '../redis'
import { startS3 } from '../s3'
import { cleanUpLater, scratchFolder } from '../scratch'
import { ALLOCATOR_SETTINGS, NOTEWARDEN_COMMAND } from '../server-process'
import { exchange } from './client'

export interface Target {
  url: string
  /** Whose memory counts. */
  pids: number[]
}

const DO_NOTHING = `
  require('node:http')
    .createServer((request, response) => request.resume().once('end', () => response.end('{}')))
    .listen(process.env.EXPOSED_PORT, process.env.BIND_ADDRESS)`

async function launch(
  [program, ...args]: [string, ...string[]],
  settings: Environment,
): Promise<{ url: string; child: ChildProcess }> {
  const port = String(await freePort())
  const env = { PATH: process.env.PATH, BIND_ADDRESS: LOOPBACK, EXPOSED_PORT: port, ...settings }
  const child = spawn(program, args, { env, stdio: ['ignore', 'ignore', 'inherit'] })
  const exited = once(child, 'exit')
  cleanUpLater(() => {
    child.kill()
    return exited
  })
  const url = `http://${LOOPBACK}:${port}`
  await eventually(() => exchange(`${url}/healthcheck`, 'GET', {}), 60)
  return { url, child }
}

export async function startFloor(): Promise<string> {
  return (await launch([process.execPath, '-e', DO_NOTHING], {})).url
}

/** With their default durability, unlike those of the tests. */
export async function startStores(): Promise<Environment> {
  const settings: Environment = {}
  for (const installed of [await installMariaDb(), await installRedis()]) {
    cleanUpLater(() => installed.daemon.remove())
    await installed.daemon.start()
    Object.assign(settings, installed.settings)
  }
  return settings
}

/** The settings that turn the off-site copy on, with a target on this machine. */
export async function startCopy(kind: string | undefined): Promise<Environment> {
  const BACKUP_PASSPHRASE = 'a made-up passphrase'
  if (kind === undefined) return {}
  if (kind === 'folder') return { BACKUP_PASSPHRASE, OFFSITE_URL: scratchFolder() }
  if (kind === 'webdav') return { BACKUP_PASSPHRASE, ...(await startWebDav()) }
  if (kind !== 's3') throw new Error('--offsite must be folder, s3 or webdav.')
  return { BACKUP_PASSPHRASE, ...(await startS3()).settings, S3_BUCKET_NAME: '', OFFSITE_URL: 's3://backups' }
}

/** Without the tests' shifted clock, which costs time on every request. `launcher` is a checkout's server.sh. */
export async function startTarget(shape: string, settings: Environment, launcher?: string): Promise<Target> {
  const home = scratchFolder()
  const stores = shape === 'services' ? await startStores() : {}
  const { url, child } = await launch(launcher ? [launcher, 'run'] : [process.execPath, NOTEWARDEN_COMMAND, 'run'], {
    ...(launcher === undefined && ALLOCATOR_SETTINGS),
    NOTEWARDEN_HOME: home,
    RATE_LIMITS: 'false',
    ...stores,
    ...settings,
  })
  const parts = recordedParts(join(home, 'data')).flatMap(({ pid }) => pid ?? [])
  if (process.platform !== 'linux') return { url, pids: [] }
  return { url, pids: [child.pid ?? 0, ...parts] }
}
