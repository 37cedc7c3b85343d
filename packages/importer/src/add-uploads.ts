import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { hasAccounts } from '@notewarden/backup'
import { SCHEMAS } from '@notewarden/backup/schemas'
import { openBlobStore } from '@notewarden/files'
import {
  OperatorError,
  connectDatabase,
  openDatabase,
  type Logger,
  type Reader,
  type Settings,
} from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import { ByUuid, DISCARDING_TARGET } from './pass/pass'
import { Report } from './pass/report'
import { copyFilesAndCommit, findFiles, importFiles, type FilePass, type OldFile } from './steps/files'

export interface UploadsJob {
  settings: Settings
  logger: Logger
  progress: Progress
  uploads: string
  dryRun?: boolean
}

export async function uuidsIn(reader: Reader, table: 'users' | 'vaults'): Promise<ByUuid<{ uuid: string }>> {
  const rows = await reader.all<{ uuid: string }>(`SELECT uuid FROM ${table}`)
  return new ByUuid(rows.map((row) => [row.uuid.toLowerCase(), row]))
}

export function checkUploadsFolder(uploads: string | undefined): void {
  if (uploads !== undefined && !existsSync(uploads)) {
    throw new OperatorError(`The folder ${uploads} does not exist. Correct --uploads.`)
  }
}

export function refuseOldFolderAsOwn(settings: Settings, files: readonly OldFile[]): void {
  if (files.some(({ path }) => resolve(path, '../..') === settings.FILE_UPLOAD_PATH)) {
    throw new OperatorError(
      "FILE_UPLOAD_PATH is the old server's folder, which must stay as it is. Remove that setting.",
    )
  }
}

async function withoutKnown(reader: Reader, files: readonly OldFile[], report: Report): Promise<OldFile[]> {
  const statement = 'SELECT uuid FROM files WHERE space_uuid = ? AND remote_identifier = ?'
  const lacking: OldFile[] = []
  for (const file of files) {
    if (await reader.get(statement, [file.space_uuid, file.remote_identifier])) report.skipped('Files', 'here already')
    else lacking.push(file)
  }
  return lacking
}

/** Brings the attachments of accounts that are here already. A file that the server has is never replaced. */
export async function addUploads({ settings, logger, progress, uploads, dryRun }: UploadsJob): Promise<Report> {
  checkUploadsFolder(uploads)
  if (!(await hasAccounts(settings))) {
    throw new OperatorError(
      'This server has no accounts yet. Give the source too, as in "import SOURCE --uploads FOLDER".',
    )
  }
  const database = await (dryRun ? connectDatabase(settings, logger) : openDatabase(settings, SCHEMAS, logger))
  try {
    const accounts = await uuidsIn(database, 'users')
    const vaults = await uuidsIn(database, 'vaults')
    const pass: FilePass = { accounts, vaults, report: new Report(), target: DISCARDING_TARGET, maxRowBytes: Infinity }
    const found = findFiles(pass, uploads, [])
    if (found.length === 0) {
      throw new OperatorError(
        `${uploads} holds no file of an account here. Give the folder that has a folder for each account.`,
      )
    }
    refuseOldFolderAsOwn(settings, found)
    const files = await withoutKnown(database, found, pass.report)
    if (dryRun) {
      await importFiles(pass, files)
      return pass.report
    }
    const store = await openBlobStore(settings)
    await copyFilesAndCommit(database, store, files, progress, (target) => importFiles({ ...pass, target }, files))
    return pass.report
  } finally {
    progress.end()
    await database.close()
  }
}
