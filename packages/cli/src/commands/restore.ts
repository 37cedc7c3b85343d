import { createWriteStream, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createLogger, type Settings } from '@notewarden/platform'
import { checkEncryptionKey, openBackupFile, restoreBackup, verifyBackup } from '@notewarden/backup'
import { askPassphrase, givenPassphrase, type PassphraseOptions } from '../terminal/passphrase'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { showProgress } from '@notewarden/platform/operator'
import {
  claimStoppedInstallation,
  keepHeapSmall,
  prepareDataFolder,
  refuseRunningServer,
} from '@notewarden/server/lifecycle'
import { dropJournal } from '../update/journal'

export interface RestoreOptions extends PassphraseOptions {
  check?: boolean
}

/** A backup is read twice, which a pipe does not allow. */
async function spoolInput({ DATA_DIR }: Settings): Promise<string> {
  prepareDataFolder(DATA_DIR)
  const path = join(DATA_DIR, 'restore-input.partial')
  process.once('exit', () => rmSync(path, { force: true }))
  await pipeline(process.stdin, createWriteStream(path))
  return path
}

export async function restore(file: string, options: RestoreOptions): Promise<void> {
  process.umask(0o077)
  keepHeapSmall()
  const { settings } = readSettings()
  if (!options.check) await refuseRunningServer(settings)
  const progress = showProgress()
  const path = file === '-' ? await spoolInput(settings) : resolve(file)
  const opened = await openBackupFile(path, async () => givenPassphrase(settings, options) ?? askPassphrase(false))
  const backup = await verifyBackup(opened, progress).finally(() => progress.end())
  const { rows } = backup.manifest
  const summary = `of ${backup.header.createdAt}: ${rows.users} accounts, ${rows.items} items, ${rows.files ?? 0} files.`
  checkEncryptionKey(settings, backup.header)
  if (options.check) {
    console.log(`This is a whole backup ${summary}`)
    return
  }

  await claimStoppedInstallation(settings)
  const logger = createLogger({ level: 'warn', part: 'restore', toConsole: true })
  const kept = await restoreBackup({ settings, logger, progress }, backup)
  // Or the next start would undo this restore, to recover from an update that was cut short.
  dropJournal(settings)
  console.log(`Restored the backup ${summary}`)
  if (kept !== undefined) console.log(`What it replaced is kept as ${kept}.`)
  console.log(
    `Next: "${commandName()} start". To bring back what was written since, see "After a restore" in docs/backups.md.`,
  )
}
