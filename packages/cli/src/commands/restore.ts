import { createWriteStream, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { forgetPlaces, isBackupFolderMissing } from '@notewarden/platform/known-places'
import { OperatorError, createLogger, type Settings } from '@notewarden/platform'
import {
  WrongPassphrase,
  checkEncryptionKey,
  findLosses,
  openBackupFile,
  restoreBackup,
  verifyBackup,
} from '@notewarden/backup'
import { askPassphrase, givenPassphrases, type PassphraseOptions } from '../terminal/passphrase'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { showProgress, type Progress } from '@notewarden/platform/operator'
import {
  claimStoppedInstallation,
  keepHeapSmall,
  prepareDataFolder,
  refuseRunningServer,
} from '@notewarden/server/lifecycle'
import { dropJournal } from '../update/journal'

export interface RestoreOptions extends PassphraseOptions {
  check?: boolean
  skipDamaged?: boolean
}

function listFiles(heading: string, files: readonly string[]): string {
  return [heading, ...files].join('\n  ')
}

/** A backup is read twice, which a pipe does not allow. */
async function spoolInput({ DATA_DIR }: Settings): Promise<string> {
  prepareDataFolder(DATA_DIR)
  const path = join(DATA_DIR, 'restore-input.partial')
  process.once('exit', () => rmSync(path, { force: true }))
  await pipeline(process.stdin, createWriteStream(path))
  return path
}

async function openAndVerify(path: string, given: () => string[], progress: Progress): ReturnType<typeof verifyBackup> {
  let other: string | undefined
  const opened = await openBackupFile(path, async () => {
    const [first, second] = given()
    other = second
    return first ?? askPassphrase(false)
  })
  return verifyBackup(opened, progress).catch((error: unknown) => {
    if (!(error instanceof WrongPassphrase) || other === undefined) throw error
    return verifyBackup({ ...opened, passphrase: other }, progress)
  })
}

export async function restore(file: string, options: RestoreOptions): Promise<void> {
  process.umask(0o077)
  keepHeapSmall()
  const { settings } = readSettings()
  if (!options.check) await refuseRunningServer(settings)
  const progress = showProgress()
  const path = file === '-' ? await spoolInput(settings) : resolve(file)
  const backup = await openAndVerify(path, () => givenPassphrases(settings, options), progress).finally(() =>
    progress.end(),
  )
  const { rows } = backup.manifest
  const summary = `of ${backup.header.createdAt}: ${rows.users} accounts, ${rows.items} items, ${rows.files ?? 0} files.`
  checkEncryptionKey(settings, backup.header)
  const { damaged, missing } = await findLosses(settings, backup, progress).finally(() => progress.end())
  if (damaged.length > 0 && !options.skipDamaged) {
    const hint = backup.manifest.sharedParts.length > 0 ? ' A snapshot needs the folder "attachments" beside it.' : ''
    throw new OperatorError(
      `${listFiles('These attachments are missing or damaged:', damaged)}\nThe backup is otherwise whole.${hint} To restore all the rest, add --skip-damaged.`,
    )
  }
  const reportLosses = (): void => {
    if (damaged.length > 0) {
      console.log(listFiles('These attachments are missing or damaged, and are left out:', damaged))
    }
    if (missing.length > 0) console.log(listFiles('These attachments were lost before the backup was made:', missing))
  }
  if (options.check) {
    const { uncopiedParts } = backup.manifest
    console.log(`This is a ${damaged.length + missing.length === 0 ? 'whole' : 'usable'} backup ${summary}`)
    if (uncopiedParts.length > 0) {
      console.log(
        `It has no copy of ${uncopiedParts.length} parts of attachments, and relies on the file store for them.`,
      )
    }
    reportLosses()
    return
  }

  await claimStoppedInstallation(settings)
  if (isBackupFolderMissing(settings)) {
    console.log(
      `The earlier backups are missing from ${settings.BACKUP_DIR}. Mount its disk, or new ones will go to the wrong disk.`,
    )
  }
  const logger = createLogger({ level: 'warn', part: 'restore', toConsole: true })
  const kept = await restoreBackup({ settings, logger, progress }, backup)
  // Or the next start would undo this restore, to recover from an update that was cut short.
  dropJournal(settings)
  forgetPlaces(settings)
  console.log(`Restored the backup ${summary}`)
  reportLosses()
  if (kept !== undefined) console.log(`What it replaced is kept as ${kept}.`)
  console.log(
    `Next: "${commandName()} start". To bring back what was written since, see "After a restore" in docs/backups.md.`,
  )
}
