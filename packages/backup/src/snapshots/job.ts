import { MINUTE, type Context, type Job, type Settings } from '@notewarden/platform'
import { runInBackground } from './background-command'
import { hoursFromNow, readBackupStatus, recordBackupStatus } from './status'

/** Resolves to why it failed. */
export async function snapshotInBackground(settings: Settings): Promise<string | undefined> {
  const { code, signal, complaint } = await runInBackground(['backup', '--snapshot', '--quiet'])
  if (code === 0) return undefined
  if (signal === null) return complaint
  const message = `The snapshot was ended by ${signal}. Check the machine's memory.`
  recordBackupStatus(settings, { failure: { at: new Date(Date.now()).toISOString(), message } })
  return message
}

/** One that a wrong clock has dated far ahead neither stands in for today's nor hides it. */
export function isDue(settings: Settings): boolean {
  const { backups, failure } = readBackupStatus(settings)
  const hasRecent = backups.some(({ kind, createdAt }) => kind === 'snapshot' && hoursFromNow(createdAt) < 24)
  return !hasRecent && hoursFromNow(failure?.at) >= 1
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
