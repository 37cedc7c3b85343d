import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { checkEncryptionKey } from '@notewarden/auth'
import { openBlobStore } from '@notewarden/files'
import {
  OperatorError,
  connectDatabase,
  loadSecret,
  openDatabase,
  parseEnvFile,
  type Logger,
  type Settings,
} from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import { hasAccounts } from '@notewarden/backup'
import { SCHEMAS } from '@notewarden/backup/schemas'
import { OfficialTables } from './official/rows'
import { DISCARDING_TARGET } from './pass/pass'
import type { Report } from './pass/report'
import { stageSource } from './sources/stage'
import { copyFiles, findFiles, removeUnfinishedCopies, type OldFile } from './steps/files'
import { walkSource, type Walk } from './walk'

export interface ImportJob {
  settings: Settings
  logger: Logger
  progress: Progress
  source: string
  uploads?: string
  encryptionKey?: string
  skipAccount?: string[]
  dryRun?: boolean
}

type Common = Pick<Walk, 'source' | 'progress' | 'indexPath' | 'leftOut' | 'oldKey'>

/** The home server keeps `uploads` beside `database`, and the container set-up keeps it and `.env` beside `data`. */
function foldersAround(folder: string | undefined): string[] {
  return folder === undefined ? [] : ['.', '..', '../..'].map((up) => join(folder, up))
}

function keysIn(envPath: string): string[] {
  try {
    const { values } = parseEnvFile(readFileSync(envPath))
    return Object.entries(values).flatMap(([name, value]) => (name.endsWith('ENCRYPTION_SERVER_KEY') ? [value] : []))
  } catch {
    return []
  }
}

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
    await copyFiles(database, store, files, progress)
    const walk = {
      ...common,
      ownKey,
      label: 'Importing',
      existing: undefined,
      maxRowBytes: database.maxRowBytes,
      listFiles: () => files,
    }
    await database.transaction((target) => walkSource({ ...walk, target }))
  } catch (error) {
    await removeUnfinishedCopies(database, store).catch(() => undefined)
    throw error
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

/** The caller has made sure that no server runs, unless this is a dry run. */
export async function importInstallation(job: ImportJob): Promise<Report> {
  const { settings, progress, uploads } = job
  if (uploads !== undefined && !existsSync(uploads)) {
    throw new OperatorError(`The folder ${uploads} does not exist. Correct --uploads.`)
  }
  const scratch = makeScratch(job)
  let source: OfficialTables | undefined
  try {
    const staged = await stageSource(job.source, scratch, progress)
    source = new OfficialTables(staged.sqliteFile)
    if (source.count('users') === 0) {
      throw new OperatorError('The source holds no account. It is empty, cut short, or the wrong database.')
    }
    const folders = foldersAround(staged.folder)
    const found = [settings.ENCRYPTION_SERVER_KEY ?? [], folders.map((folder) => keysIn(join(folder, '.env')))].flat(2)
    const common = {
      source,
      progress,
      indexPath: join(scratch, 'index.sqlite'),
      leftOut: job.skipAccount ?? [],
      oldKey: { given: job.encryptionKey, found },
    }
    const { report, files } = await checkWithoutWriting(job, common, folders)
    if (files.some(({ path }) => resolve(path, '../..') === settings.FILE_UPLOAD_PATH)) {
      throw new OperatorError(
        "FILE_UPLOAD_PATH is the old server's folder, which must stay as it is. Remove that setting.",
      )
    }
    if (!job.dryRun) await writeEverything(job, common, files)
    return report
  } finally {
    progress.end()
    source?.close()
    rmSync(scratch, { recursive: true, force: true })
  }
}
