// A cache in a proxy keeps the Range header to itself. The apps fetch a file's chunks in order, with one token.
import type { Grant } from '../access/grant'
import type { FilesContext } from '../context'
import { parseRange, type ByteRange } from './range'

export interface NextChunk {
  range: ByteRange
  /** For a chunk that did not get through, and will be asked for again. */
  undo(this: void): Promise<void>
}

/** If this is ever wrong, Content-Range says so and the chunk does not decrypt. */
export async function nextChunk(
  { shortLived, settings }: FilesContext,
  { jti, userUuid }: Grant,
  chunkSize: string,
  fileSize: number,
): Promise<NextChunk> {
  const key = `download:${jti}`
  const moveTo = (position: number): Promise<void> =>
    shortLived.set(key, String(position), settings.VALET_TOKEN_TTL, userUuid)
  const range = parseRange(`bytes=${(await shortLived.get(key)) ?? 0}-`, chunkSize, fileSize)
  const isWholeFile = range.start === 0 && range.end === fileSize - 1
  if (!isWholeFile) await moveTo((range.end + 1) % fileSize)
  return { range, undo: () => moveTo(range.start) }
}
