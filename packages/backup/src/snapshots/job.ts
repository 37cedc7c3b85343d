import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { getPriority, setPriority } from 'node:os'
import { text } from 'node:stream/consumers'
import { MINUTE, type Context, type Job, type Settings } from '@notewarden/platform'
import { EXECUTABLE, homeFolder } from '@notewarden/platform/installation'
import { readBackupStatus, recordBackupStatus } from './status'

const HOUR_MILLISECONDS = 3_600_000
const LOW_PRIORITY = 10

/** In a process of its own, so that it takes neither time nor memory from syncing. Resolves to why it failed. */
export async function snapshotInBackground(settings: Settings): Promise<string | undefined> {
  const env = { ...process.env, NOTEWARDEN_HOME: homeFolder() }
  const child = spawn(process.execPath, [EXECUTABLE, 'backup', '--snapshot', '--quiet'], {
    env,
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  })
  if (child.pid !== undefined) setPriority(child.pid, Math.max(LOW_PRIORITY, getPriority()))
  const [output, [code, signal]] = await Promise.all([
    child.stderr ? text(child.stderr) : '',
    once(child, 'exit') as Promise<[number | null, string | null]>,
  ])
  if (code === 0) return undefined
  if (signal === null) return output.trim()
  const message = `The snapshot was ended by ${signal}. Check the machine's memory.`
  recordBackupStatus(settings, { failure: { at: new Date(Date.now()).toISOString(), message } })
  return message
}

/** One that a wrong clock has dated far ahead neither stands in for today's nor hides it. */
export function isDue(settings: Settings): boolean {
  const { backups, failure } = readBackupStatus(settings)
  const hoursSince = (time: string | undefined): number =>
    time === undefined ? Infinity : Math.abs(Date.now() - Date.parse(time)) / HOUR_MILLISECONDS
  const hasRecent = backups.some(({ kind, createdAt }) => kind === 'snapshot' && hoursSince(createdAt) < 24)
  return !hasRecent && hoursSince(failure?.at) >= 1
}

export function snapshotJob({ settings, database, logger }: Context): Job {
  return {
    name: 'take-snapshot',
    every: 10 * MINUTE,
    async run() {
      if (!settings.SNAPSHOTS || !isDue(settings) || !(await database.get('SELECT uuid FROM users LIMIT 1'))) return
      const failure = await snapshotInBackground(settings)
      if (failure === undefined) logger.info('Took the daily snapshot.')
      else logger.error(`The daily snapshot failed: ${failure}`)
    },
  }
}
