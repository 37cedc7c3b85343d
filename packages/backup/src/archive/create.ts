import { createWriteStream, rmSync } from 'node:fs'
import { rename } from 'node:fs/promises'
import { dirname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { openBlobStore } from '@notewarden/files'
import {
  MIGRATIONS_TABLE,
  OperatorError,
  collect,
  connectDatabase,
  flushToDisk,
  freezeDatabase,
  holdFileRemovals,
  refuseUnfinishedRestore,
  type FrozenView,
  type Logger,
  type Settings,
} from '@notewarden/platform'
import { commandName, readVersion } from '@notewarden/platform/installation'
import type { Progress } from '@notewarden/platform/operator'
import { SCHEMAS } from '../schemas'
import { writeArchive, type ArchiveWriter } from './archive-writer'
import { listPartRows, toPart, totalSize, type PartSaver } from './attachments'
import { FORMAT_VERSION, HEADER_ENTRY, MANIFEST_ENTRY, type Header, type Manifest } from './format'
import { seal } from './sealing'
import { describeSecrets } from './secrets'
import { writeTables } from './tables'

export interface BackupJob {
  settings: Settings
  logger: Logger
  progress: Progress
  saveParts: PartSaver
  passphrase?: string
}

export type Destination = (bytes: AsyncIterable<Uint8Array>) => Promise<void>

export function knowsMigrations(names: readonly string[]): boolean {
  return names.every((name) => SCHEMAS.some(({ migrations }) => migrations.some((known) => known.name === name)))
}

async function readMigrations(view: FrozenView): Promise<string[]> {
  const names = (await collect(view.rows<{ name: string }>(`SELECT name FROM ${MIGRATIONS_TABLE}`))).map(
    ({ name }) => name,
  )
  if (knowsMigrations(names)) return names
  throw new OperatorError('The database comes from a newer release of Notewarden. Back it up with that release.')
}

async function fill({ settings, progress, saveParts }: BackupJob, writer: ArchiveWriter): Promise<Manifest> {
  const view = await freezeDatabase(settings)
  let rows, parts
  try {
    const origin = {
      release: readVersion(),
      createdAt: new Date(Date.now()).toISOString(),
      migrations: await readMigrations(view),
    }
    const header: Header = { format: FORMAT_VERSION, ...origin, ...describeSecrets(settings) }
    await writer.addText(HEADER_ENTRY, JSON.stringify(header, null, 2))
    rows = await writeTables(view, writer, progress)
    parts = (await listPartRows(view)).map(toPart)
  } finally {
    // As early as possible: the database keeps every old version of a row while a view is open.
    await view.close()
  }
  progress.begin('Saving the attachments', totalSize(parts))
  const saved = await saveParts(parts, await openBlobStore(settings), writer, progress)
  const manifest: Manifest = { format: FORMAT_VERSION, rows, checksums: { ...writer.checksums }, ...saved }
  await writer.addText(MANIFEST_ENTRY, JSON.stringify(manifest, null, 2))
  return manifest
}

/** Consistent while the server runs. */
export async function createBackup(job: BackupJob, destination: Destination): Promise<Manifest> {
  const { settings, logger, passphrase, progress } = job
  refuseUnfinishedRestore(settings)
  const view = await freezeDatabase(settings)
  await view.close()
  if (!view.tables.includes(MIGRATIONS_TABLE)) {
    throw new OperatorError('There is nothing to back up: no server has been started with these settings.')
  }

  const database = await connectDatabase(settings, logger)
  const release = await holdFileRemovals(database)
  try {
    let manifest: Manifest | undefined
    const plain = writeArchive(async (writer) => {
      manifest = await fill(job, writer)
    })
    await destination(passphrase === undefined ? plain : seal(plain, passphrase))
    if (manifest === undefined) throw new Error('The backup was not read to its end.')
    return manifest
  } finally {
    progress.end()
    await release()
    await database.close()
  }
}

/** For after a backup is written: it is of use, but its maker must hear of this. */
export function refuseIncomplete({ missingParts, damagedParts }: Manifest): void {
  const faults = [
    missingParts.length > 0 &&
      `The file store lacks ${missingParts.length} parts of attachments, and so does the backup. Check that the store is mounted.`,
    damagedParts.length > 0 &&
      `${damagedParts.length} parts of attachments are damaged or cut short in the file store, such as ${damagedParts[0]}.`,
  ].filter(Boolean)
  if (faults.length > 0) throw new OperatorError(`${faults.join(' ')} "${commandName()} verify" names the files.`)
}

export const PARTIAL_SUFFIX = '.partial'

/** The file gets its name only when it is whole and on disk. */
export function toFile(path: string): Destination {
  return async (bytes) => {
    const draft = `${path}.${process.pid}${PARTIAL_SUFFIX}`
    const removeDraft = (): void => rmSync(draft, { force: true })
    process.once('exit', removeDraft)
    try {
      await pipeline(bytes, createWriteStream(draft, { mode: 0o600, flush: true, highWaterMark: 1024 * 1024 }))
      await rename(draft, path)
      flushToDisk(dirname(path))
    } finally {
      process.off('exit', removeDraft)
      removeDraft()
    }
  }
}
