import { HOUR, type Context, type Job, type Settings } from '@notewarden/platform'
import { runInBackground } from '../snapshots/background-command'
import { hoursFromNow, readBackupStatus, recordBackupStatus } from '../snapshots/status'

const DAY_HOURS = 24

function isDue(settings: Settings): boolean {
  if (!settings.SNAPSHOTS || !settings.WEEKLY_VERIFICATION) return false
  const { backups, verification } = readBackupStatus(settings)
  const couldNotFinish = verification?.isWhole === false && verification.faults.length === 0
  const restHours = couldNotFinish ? DAY_HOURS : 7 * DAY_HOURS
  return backups.some(({ kind }) => kind === 'snapshot') && hoursFromNow(verification?.at) >= restHours
}

export function verificationJob({ settings, logger }: Context): Job {
  return {
    name: 'verify-backups',
    every: HOUR,
    async run() {
      if (!isDue(settings)) return
      const { code, signal, complaint } = await runInBackground(['verify', '--quiet'])
      if (code === 0) {
        logger.info('The weekly check found the newest snapshot and the attachments whole.')
        return
      }
      const summary = signal === null ? complaint : `The check was ended by ${signal}. Check the machine's memory.`
      logger.error(`The weekly check failed: ${summary}`)
      // It has died without a result.
      if (isDue(settings)) {
        const at = new Date(Date.now()).toISOString()
        recordBackupStatus(settings, { verification: { at, isWhole: false, summary, faults: [] } })
      }
    },
  }
}
