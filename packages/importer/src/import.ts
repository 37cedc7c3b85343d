import { randomBytes } from 'node:crypto'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { checkEncryptionKey } from '@notewarden/auth'
import { openBlobStore } from '@notewarden/files'
import {
  OperatorError,
  connectDatabase,
  loadSecret,
  openDatabase,
  type Logger,
  type Settings,
} from '@notewarden/platform'
import { homeFolder } from '@notewarden/platform/installation'
import type { Progress } from '@notewarden/platform/operator'
import { hasAccounts } from '@notewarden/backup'
import { SCHEMAS } from '@notewarden/backup/schemas'
import { addUploads, checkUploadsFolder, refuseOldFolderAsOwn, uuidsIn } from './add-uploads'
import { OfficialTables, type SourceRow } from './official/rows'
import { foldersAround, settingsAround } from './official/surroundings'
import { applyTimeZone, checkTimeZone } from './official/time-zone'
import { DISCARDING_TARGET } from './pass/pass'
import type { Report } from './pass/report'
import { MORE_REVISIONS } from './sources/official-tables'
import { stageSource, type StagedSource } from './sources/stage'
import { copyFilesAndCommit, findFiles, type OldFile } from './steps/files'
import { walkSource, type Walk } from './walk'

export interface ImportJob {
  settings: Settings
  logger: Logger
  progress: Progress
  source: string
  uploads?: string
  /** A second dump or URL, where the history had a database of its own. */
  revisions?: string
  timeZone?: string
  encryptionKey?: string
  skipAccount?: string[]
  dryRun?: boolean
}

type Common = Pick<Walk, 'source' | 'progress' | 'indexPath' | 'leftOut' | 'oldKey'>

async function checkWithoutWriting(
  job: ImportJob,
  common: Common,
  folders: string[],
): Promise<{ report: Report; files: OldFile[] }> {
  const existing = (await hasAccounts(job.settings)) ? await connectDatabase(job.settings, job.logger) : undefined
  return walkSource({
    ...common,
    existing,
    label: 'Checking',
    target: DISCARDING_TARGET,
    maxRowBytes: Infinity,
    ownKey: randomBytes(32).toString('hex'),
    listFiles: (pass) =>
      findFiles(
        pass,
        job.uploads,
        folders.map((folder) => join(folder, 'uploads')),
      ),
  }).finally(() => existing?.close())
}

/** One transaction, so that an import that fails or is killed leaves no account behind. */
async function writeEverything(
  { settings, logger, progress }: ImportJob,
  common: Common,
  files: OldFile[],
): Promise<void> {
  const store = await openBlobStore(settings)
  const database = await openDatabase(settings, SCHEMAS, logger)
  try {
    const ownKey = loadSecret(settings, 'ENCRYPTION_SERVER_KEY')
    await checkEncryptionKey(database, ownKey)
    const walk = {
      ...common,
      ownKey,
      label: 'Importing',
      existing: undefined,
      maxRowBytes: database.maxRowBytes,
      listFiles: () => files,
    }
    await copyFilesAndCommit(database, store, files, progress, (target) => walkSource({ ...walk, target }))
  } finally {
    await database.close()
  }
}

function makeScratch({ settings, dryRun }: ImportJob): string {
  if (dryRun) return mkdtempSync(join(tmpdir(), 'notewarden-import-'))
  // Not the system's temporary folder, which on a small machine is memory.
  const scratch = join(settings.DATA_DIR, 'import.partial')
  rmSync(scratch, { recursive: true, force: true })
  mkdirSync(scratch)
  return scratch
}

/** Whether this source has been imported before, all but the accounts that are left out. */
async function isImported({ settings, logger, skipAccount = [] }: ImportJob, source: OfficialTables): Promise<boolean> {
  if (!(await hasAccounts(settings))) return false
  const database = await connectDatabase(settings, logger)
  const here = await uuidsIn(database, 'users').finally(() => database.close())
  const isLeftOut = (row: SourceRow): boolean =>
    ['uuid', 'email'].some((column) => skipAccount.includes(row.text(column) ?? ''))
  return [...source.rows('users')].every((row) => isLeftOut(row) || here.find(row.text('uuid')) !== undefined)
}

function adviseOnHistory(
  source: OfficialTables,
  { revisionsFrom }: StagedSource,
  folders: readonly string[],
): string[] {
  if (revisionsFrom !== undefined || source.has(MORE_REVISIONS)) return []
  const hasOwnDatabase = settingsAround(folders, /^REVISIONS_DB_/).length > 0
  if (!hasOwnDatabase) return []
  return [
    'The old settings name a second database, which holds the history of the notes. Give its dump as --revisions.',
  ]
}

/** The caller has made sure that no server runs, unless this is a dry run. */
export async function importInstallation(job: ImportJob): Promise<Report> {
  const { settings, progress, uploads } = job
  checkUploadsFolder(uploads)
  checkTimeZone(job.timeZone)
  const scratch = makeScratch(job)
  let source: OfficialTables | undefined
  try {
    const staged = await stageSource(job.source, scratch, progress, job.revisions)
    source = new OfficialTables(staged.sqliteFile)
    if (source.count('users') === 0) {
      throw new OperatorError('The source holds no account. It is empty, cut short, or the wrong database.')
    }
    if (uploads !== undefined && (await isImported(job, source))) {
      const report = await addUploads({ ...job, uploads })
      report.notes.push('The accounts are here already, so only files are added.')
      return report
    }
    const folders = foldersAround(staged.folder)
    // The old .env may have become ours.
    const withHome = [...folders, homeFolder()]
    const zoneNotes = applyTimeZone(source, job.timeZone, settingsAround(withHome, /^TZ$/))
    const found = [settings.ENCRYPTION_SERVER_KEY ?? [], settingsAround(folders, /ENCRYPTION_SERVER_KEY$/)].flat()
    const common = {
      source,
      progress,
      indexPath: join(scratch, 'index.sqlite'),
      leftOut: job.skipAccount ?? [],
      oldKey: { given: job.encryptionKey, found },
    }
    const { report, files } = await checkWithoutWriting(job, common, folders)
    refuseOldFolderAsOwn(settings, files)
    report.notes.push(...zoneNotes)
    if (staged.revisionsFrom !== undefined) report.notes.push(`Revisions were also read from ${staged.revisionsFrom}.`)
    report.warnings.push(...adviseOnHistory(source, staged, withHome))
    if (!job.dryRun) await writeEverything(job, common, files)
    return report
  } finally {
    progress.end()
    source?.close()
    rmSync(scratch, { recursive: true, force: true })
  }
}
