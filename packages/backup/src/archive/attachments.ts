import { createHash } from 'node:crypto'
import { isMissingBlob, partKey, type BlobStore, type PartRow } from '@notewarden/files'
import { OperatorError, collect, type FrozenView } from '@notewarden/platform'
import type { Progress } from '@notewarden/platform/operator'
import type { ArchiveWriter } from './archive-writer'
import { PART_PREFIX, type Manifest, type StoredPart } from './format'

export type Part = Pick<StoredPart, 'key' | 'size'>
export type SavedParts = Pick<Manifest, 'sharedParts' | 'missingParts'>

/** How a backup keeps the attachments: inside itself, or beside it. */
export type PartSaver = (
  parts: Part[],
  store: BlobStore,
  writer: ArchiveWriter,
  progress: Progress,
) => Promise<SavedParts>

export function totalSize(parts: readonly Part[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0)
}

export async function listParts(view: FrozenView): Promise<Part[]> {
  if (!view.tables.includes('files')) return []
  const rows = await collect(view.rows<PartRow>('SELECT * FROM file_parts WHERE file_uuid IN (SELECT uuid FROM files)'))
  return rows.map((row) => ({ key: partKey(row), size: row.size }))
}

/** Undefined when the store answers that it has no such part. One lost part must not prevent every backup. */
export function openPart(store: BlobStore, { key, size }: Part): Promise<AsyncIterable<Buffer> | undefined> {
  return store.read(key, 0, size - 1).catch((error: unknown) => {
    if (isMissingBlob(error)) return undefined
    throw error
  })
}

export async function sha256Of(bytes: AsyncIterable<Buffer>): Promise<string> {
  const digest = createHash('sha256')
  for await (const piece of bytes) digest.update(piece)
  return digest.digest('hex')
}

async function* refuseIfShort({ key, size }: Part, bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let lacking = size
  for await (const piece of bytes) {
    lacking -= piece.length
    yield piece
  }
  if (lacking > 0) throw new OperatorError(`${key} in the file store is cut short. Replace it, or move it away.`)
}

export const embedParts: PartSaver = async (parts, store, writer, progress) => {
  const missingParts: string[] = []
  for (const part of parts) {
    const bytes = await openPart(store, part)
    if (bytes === undefined) missingParts.push(part.key)
    else await writer.add(PART_PREFIX + part.key, part.size, refuseIfShort(part, bytes))
    progress.advance(part.size)
  }
  return { sharedParts: [], missingParts }
}
