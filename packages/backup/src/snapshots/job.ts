import { MINUTE, type Context, type Job, type Logger, type Settings } from '@notewarden/platform'
import { runInBackground } from './background-command'
import { hoursFromNow, owesBucketCopy, readBackupStatus, recordBackupStatus } from './status'

/** Resolves to why it failed. */
export async function snapshotInBackground(settings: Settings, kind = '--snapshot'): Promise<string | undefined> {
  const { code, signal, complaint } = await runInBackground(['backup', kind, '--quiet'])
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

/** At once after a stop, and an hour after a failure. */
async function repeatCopy(settings: Settings, logger: Logger): Promise<void> {
  if (!owesBucketCopy(settings) || hoursFromNow(readBackupStatus(settings).failure?.at) < 1) return
  const failure = await snapshotInBackground(settings, '--finish-copy')
  if (failure === undefined) logger.info('Copied the snapshot to the bucket.')
  else logger.error(`The copy to the bucket failed: ${failure}`)
}

export function snapshotJob({ settings, database, logger }: Context): Job {
  return {
    name: 'take-snapshot',
    every: 10 * MINUTE,
    async run() {
      if (!settings.SNAPSHOTS || !isDue(settings)) {
        await repeatCopy(settings, logger)
        return
      }
      if (!(await database.get('SELECT uuid FROM users LIMIT 1'))) return
      const failure = await snapshotInBackground(settings)
      if (failure === undefined) logger.info('Took the daily snapshot.')
      else logger.error(`The daily snapshot failed: ${failure}`)
    },
  }
}
