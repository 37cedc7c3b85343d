import { verifyInstallation } from '@notewarden/backup'
import { OperatorError, createLogger } from '@notewarden/platform'
import { readSettings } from '@notewarden/platform/installation'
import { refuseMissingFolders } from '@notewarden/platform/known-places'
import { NO_PROGRESS, showProgress } from '@notewarden/platform/operator'
import { prepareBackupProcess } from './backup-process'

export async function verify({ quiet }: { quiet?: boolean }): Promise<void> {
  prepareBackupProcess()
  const { settings } = readSettings()
  refuseMissingFolders(settings)
  const logger = createLogger({ level: 'error', part: 'verify', toConsole: true })
  const progress = quiet ? NO_PROGRESS : showProgress()
  const { isWhole, summary, faults } = await verifyInstallation({ settings, logger, progress })
  for (const fault of faults) console.log(fault)
  if (!isWhole) throw new OperatorError(`${summary} See "Damage" in docs/backups.md.`)
  console.log(summary)
}
