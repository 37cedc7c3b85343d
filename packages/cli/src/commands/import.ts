import { resolve } from 'node:path'
import { OperatorError, createLogger } from '@notewarden/platform'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { forgetPlaces } from '@notewarden/platform/known-places'
import { showProgress } from '@notewarden/platform/operator'
import { addUploads, importInstallation, type ImportJob } from '@notewarden/importer'
import { claimStoppedInstallation, keepHeapSmall } from '@notewarden/server/lifecycle'

export type ImportOptions = Pick<
  ImportJob,
  'uploads' | 'revisions' | 'timeZone' | 'encryptionKey' | 'skipAccount' | 'dryRun'
>

export async function importSource(source: string | undefined, options: ImportOptions): Promise<void> {
  if (source === undefined && options.uploads === undefined) {
    throw new OperatorError('Give a source, or --uploads FOLDER alone to add attachments to a finished import.')
  }
  process.umask(0o077)
  keepHeapSmall()
  const { settings, warnings } = readSettings()
  for (const warning of warnings) console.error(warning)
  const encryptionKey = options.encryptionKey?.trim()
  if (encryptionKey !== undefined && !/^[0-9a-f]{64}$/i.test(encryptionKey)) {
    throw new OperatorError(
      "--encryption-key must be the 64 hexadecimal digits of the old server's ENCRYPTION_SERVER_KEY.",
    )
  }
  if (!options.dryRun) await claimStoppedInstallation(settings)

  const logger = createLogger({ level: 'warn', part: 'import', toConsole: true })
  const uploads = options.uploads && resolve(options.uploads)
  const job = { ...options, settings, logger, uploads, encryptionKey, progress: showProgress() }
  const report = await (source === undefined
    ? addUploads({ ...job, uploads: uploads ?? '' })
    : importInstallation({ ...job, source }))
  if (!options.dryRun && source !== undefined) forgetPlaces(settings)
  console.log(report.toString())
  console.log(
    options.dryRun
      ? 'This was a dry run: nothing was written.'
      : `Imported. Next: "${commandName()} start", at the old server's address.`,
  )
}
