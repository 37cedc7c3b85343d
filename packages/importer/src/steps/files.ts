import { randomUUID } from 'node:crypto'
import { createReadStream, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileEntity, partEntity, partKey, uploadEntity, type BlobStore, type FileRow } from '@notewarden/files'
import { OperatorError, errorMessage, type Database, type Transaction } from '@notewarden/platform'
import { isUuid } from '@notewarden/protocol'
import type { Progress } from '@notewarden/platform/operator'
import { Batch, type Pass } from '../pass/pass'

/** Marks an upload as an import's, and as abandoned: if the import dies, the files worker sweeps its bytes. */
const LONG_AGO = 0

export interface OldFile extends FileRow {
  path: string
}

type Owners = { find(uuid: string): { uuid: string } | undefined }

/** The part of a pass that files need. */
export type FilePass = Pick<Pass, 'report' | 'target' | 'maxRowBytes'> & { accounts: Owners; vaults: Owners }

function spaceOf({ accounts, vaults }: FilePass, folderName: string): string | undefined {
  return (accounts.find(folderName) ?? vaults.find(folderName))?.uuid
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true
}

function listFolder(pass: FilePass, folder: string): OldFile[] {
  const files = new Map<string, OldFile>()
  for (const owner of readdirSync(folder).filter((name) => isUuid(name) && isFolder(join(folder, name)))) {
    const space_uuid = spaceOf(pass, owner)
    for (const name of readdirSync(join(folder, owner))) {
      const path = join(folder, owner, name)
      const stats = statSync(path)
      const remote_identifier = name.toLowerCase()
      if (space_uuid === undefined) pass.report.skipped('Files', 'without an owner')
      else if (!isUuid(name) || !stats.isFile() || files.has(space_uuid + remote_identifier)) {
        pass.report.skipped('Files', 'that are no uploads')
      } else {
        const ids = { uuid: randomUUID(), token_uuid: randomUUID() }
        files.set(space_uuid + remote_identifier, {
          ...ids,
          space_uuid,
          remote_identifier,
          path,
          size: stats.size,
          created_at: Math.floor(stats.mtimeMs) * 1000,
        })
      }
    }
  }
  return [...files.values()]
}

/** From the folder that was given, or else the first of the usual places that holds files of these accounts. */
export function findFiles(pass: FilePass, given: string | undefined, usualPlaces: readonly string[]): OldFile[] {
  try {
    const holdsOurs = (folder: string): boolean =>
      isFolder(folder) && readdirSync(folder).some((name) => spaceOf(pass, name) !== undefined)
    const folder = (given === undefined ? usualPlaces : [given, join(given, 'uploads')]).find(holdsOurs) ?? given
    return folder === undefined ? [] : listFolder(pass, folder)
  } catch (error) {
    throw new OperatorError(`Cannot read the uploads (${errorMessage(error)}). Check the folder and its permissions.`)
  }
}

async function removeUnfinishedCopies(database: Database, store: BlobStore): Promise<void> {
  for (const { uuid } of await database.all<{ uuid: string }>('SELECT uuid FROM uploads WHERE updated_at = ?', [
    LONG_AGO,
  ])) {
    await store.removeFolder(uuid)
  }
  await database.transaction((transaction) => transaction.run('DELETE FROM uploads WHERE updated_at = ?', [LONG_AGO]))
}

async function copyFiles(
  database: Database,
  store: BlobStore,
  files: readonly OldFile[],
  progress: Progress,
): Promise<void> {
  await removeUnfinishedCopies(database, store)
  const total = files.reduce((sum, { size }) => sum + size, 0)
  if (total > 0 && total >= (await store.room())) {
    throw new OperatorError(`The uploads need ${Math.ceil(total / 1e6)} MB above the disk's reserve. Free some space.`)
  }
  await database.transaction((transaction) =>
    transaction.insert(
      uploadEntity,
      files.map((file) => ({ ...file, chunks: 0, updated_at: LONG_AGO })),
    ),
  )
  if (files.length > 0) progress.begin('Copying files', total)
  for (const { uuid, path, size } of files.filter((file) => file.size > 0)) {
    async function* bytes(): AsyncGenerator<Buffer> {
      for await (const piece of createReadStream(path, { end: size - 1 }) as AsyncIterable<Buffer>) {
        progress.advance(piece.length)
        yield piece
      }
    }
    await store.put(partKey({ file_uuid: uuid, uuid }), bytes())
  }
}

/** The bytes go first. They become files with the commit of `record`, and are removed if anything fails. */
export async function copyFilesAndCommit(
  database: Database,
  store: BlobStore,
  files: readonly OldFile[],
  progress: Progress,
  record: (transaction: Transaction) => Promise<unknown>,
): Promise<void> {
  try {
    await copyFiles(database, store, files, progress)
    await database.transaction(record)
  } catch (error) {
    await removeUnfinishedCopies(database, store).catch(() => undefined)
    throw error
  }
}

export async function importFiles(pass: FilePass, files: readonly OldFile[]): Promise<void> {
  const { report, target } = pass
  const rows = new Batch<FileRow>(pass, fileEntity)
  const parts = new Batch(pass, partEntity)
  for (const file of files) {
    await rows.add(file)
    if (file.size > 0) {
      await parts.add({ file_uuid: file.uuid, number: 1, uuid: file.uuid, size: file.size, sha256: null })
    }
    report.imported('Files')
  }
  await rows.flush()
  await parts.flush()
  await target.run('DELETE FROM uploads WHERE updated_at = ?', [LONG_AGO])
  report.open('Files')
  if (files.length < report.fileItems) {
    report.warnings.push(
      `The accounts list ${report.fileItems} attachments, and ${files.length} were found. If they are elsewhere, add them with "import --uploads FOLDER".`,
    )
  }
}
