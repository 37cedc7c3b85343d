import { createReadStream } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { createHash } from 'node:crypto'
import { OperatorError, errorMessage } from '@notewarden/platform'
import { z } from 'zod'
import type { Progress } from '@notewarden/platform/operator'
import { sharedPartPath } from '../snapshots/folder'
import { readArchive, type BackupFile } from '../archive/archive-reader'
import { sha256Of, totalSize } from '../archive/attachments'
import { knowsMigrations } from '../archive/create'
import {
  Damaged,
  FORMAT_VERSION,
  HEADER_ENTRY,
  MANIFEST_ENTRY,
  headerSchema,
  manifestSchema,
  newerBackup,
  partKeyOf,
} from '../archive/format'
import type { Header, Manifest } from '../archive/format'

export interface VerifiedBackup extends BackupFile {
  header: Header
  manifest: Manifest
}

function parseHeader(json: unknown): Header {
  if (z.object({ format: z.int() }).parse(json).format > FORMAT_VERSION) throw newerBackup()
  return headerSchema.parse(json)
}

async function verifyEntries(file: BackupFile, progress: Progress): Promise<VerifiedBackup> {
  const checksums: Record<string, string> = {}
  let header: Header | undefined
  let manifest: Manifest | undefined
  await readArchive(file, progress, async (entry) => {
    if (entry.name === MANIFEST_ENTRY) {
      manifest = manifestSchema.parse(await entry.json())
      return
    }
    partKeyOf(entry.name)
    if (entry.name !== HEADER_ENTRY) {
      checksums[entry.name] = await sha256Of(entry.bytes)
      return
    }
    const bytes = await entry.whole()
    checksums[entry.name] = createHash('sha256').update(bytes).digest('hex')
    header = parseHeader(JSON.parse(bytes.toString()))
  })
  if (header === undefined || manifest === undefined) throw new Damaged('it has no manifest')
  if (!isDeepStrictEqual(checksums, { ...manifest.checksums })) throw new Damaged('it does not match its manifest')
  if (!knowsMigrations(header.migrations)) throw newerBackup()
  return { ...file, header, manifest }
}

/** Reads every byte, and changes nothing. */
export async function verifyBackup(file: BackupFile, progress: Progress): Promise<VerifiedBackup> {
  progress.begin('Checking the backup', file.size)
  const backup = await verifyEntries(file, progress).catch((error: unknown) => {
    if (error instanceof OperatorError) throw error
    throw new Damaged(
      error instanceof z.ZodError || error instanceof SyntaxError ? 'an entry cannot be read' : errorMessage(error),
    )
  })

  const { sharedParts } = backup.manifest
  if (sharedParts.length > 0) progress.begin('Checking attachments', totalSize(sharedParts))
  for (const { key, size, sha256 } of sharedParts) {
    const path = sharedPartPath(file.path, key)
    if ((await sha256Of(createReadStream(path)).catch(() => undefined)) !== sha256) {
      throw new OperatorError(`${path} is missing or damaged. A snapshot needs the folder "attachments" beside it.`)
    }
    progress.advance(size)
  }
  return backup
}
