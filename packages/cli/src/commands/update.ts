import { rmSync } from 'node:fs'
import { OperatorError, createLogger, errorMessage, type Settings } from '@notewarden/platform'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { refuseMissingFolders } from '@notewarden/platform/known-places'
import { showProgress } from '@notewarden/platform/operator'
import { findInstance, prepareDataFolder, refuseRunningServer } from '@notewarden/server/lifecycle'
import { recordSecrets } from '@notewarden/server/prepare-installation'
import { backupPath, listBackups } from '@notewarden/backup/status'
import { takeSnapshot } from '@notewarden/backup'
import { listMysqlTables } from '../update/added-tables'
import { dropJournal, lockUpdates, settleJournal, writeJournal, type Journal } from '../update/journal'
import { currentCommit, notewarden } from '../update/programs'
import {
  NEXT_FOLDER,
  buildBeside,
  fetchRelease,
  refuseUnlessCheckout,
  removeWorkFolder,
  switchBack,
  switchTo,
} from '../update/releases'
import { tryRelease } from '../update/trial'
import { stop } from './stop'

const SNAPSHOT_KIND = 'before-update'
const SNAPSHOTS_KEPT = 2

export interface UpdateOptions {
  timeout: number
}

async function backUp(settings: Settings): Promise<string> {
  const logger = createLogger({ level: 'warn', part: 'update', toConsole: true })
  // An installation that has never started needs a database to go back to as well.
  await recordSecrets(settings, logger)
  const path = backupPath(settings, SNAPSHOT_KIND)
  await takeSnapshot({ settings, logger, progress: showProgress() }, path)
  const earlier = listBackups(settings).filter((backup) => backup.kind === SNAPSHOT_KIND && backup.path !== path)
  for (const backup of earlier.slice(SNAPSHOTS_KEPT - 1)) rmSync(backup.path)
  return path
}

async function replaceRelease(settings: Settings, target: string, { timeout }: UpdateOptions): Promise<void> {
  const instance = findInstance(settings.DATA_DIR)
  const startsHere = instance !== undefined && instance.startCommand === undefined
  const howToStart = startsHere ? '' : ` Start it with "${instance?.startCommand ?? `${commandName()} start`}".`
  const journal: Journal = { from: currentCommit() }
  writeJournal(settings, journal)
  try {
    if (instance !== undefined) await stop()
    await refuseRunningServer(settings)
    journal.snapshot = await backUp(settings)
    journal.tables = await listMysqlTables(settings)
    writeJournal(settings, journal)
    console.log(`Backed up to ${journal.snapshot}. Trying the new release, closed to the apps.`)
    await tryRelease(NEXT_FOLDER, settings, timeout)
    switchTo(target)
    dropJournal(settings)
    if (startsHere && !(await notewarden(['start']))) throw new OperatorError('The new release did not start.')
  } catch (error) {
    writeJournal(settings, journal)
    switchBack(journal.from)
    await settleJournal(settings)
    const isDown = startsHere && findInstance(settings.DATA_DIR) === undefined && !(await notewarden(['start']))
    const state = isDown ? ` It does not start: see "${commandName()} logs".` : howToStart
    throw new OperatorError(`${errorMessage(error)} Went back to the earlier release and its data.${state}`)
  } finally {
    removeWorkFolder()
  }
  console.log(`Updated from ${journal.from.slice(0, 7)} to ${target.slice(0, 7)}.${howToStart}`)
}

export async function update(options: UpdateOptions): Promise<void> {
  refuseUnlessCheckout()
  const { settings } = readSettings()
  refuseMissingFolders(settings)
  prepareDataFolder(settings.DATA_DIR)
  const instance = findInstance(settings.DATA_DIR)
  if (instance === undefined) await refuseRunningServer(settings)
  else if (instance.port !== settings.EXPOSED_PORT) {
    throw new OperatorError(
      `The server runs on port ${instance.port}, so with other settings: update with the same ones.`,
    )
  }
  const lock = lockUpdates(settings)
  try {
    await settleJournal(settings)
    const target = fetchRelease()
    if (target === undefined) {
      console.log('Notewarden is up to date.')
      return
    }
    console.log(`Building ${target.slice(0, 7)} beside the present release.`)
    await buildBeside(target)
    process.umask(0o077)
    await replaceRelease(settings, target, options)
  } finally {
    lock.close()
  }
}
