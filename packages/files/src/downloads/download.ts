import type { ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { errorCode } from '@notewarden/platform'
import { partKey, partsOf, type FileRow } from '../catalogue/file-store'
import type { FilesContext } from '../context'
import type { ByteRange } from './range'

async function* readRange(
  { database, store }: FilesContext,
  file: FileRow,
  { start, end }: ByteRange,
): AsyncGenerator<Buffer> {
  let offset = 0
  let missing = end - start + 1
  for await (const part of partsOf(database, file.uuid)) {
    if (offset > end) break
    const from = Math.max(start - offset, 0)
    const to = Math.min(end - offset, part.size - 1)
    offset += part.size
    if (from > to) continue
    for await (const piece of (await store.read(partKey(part), from, to)) as AsyncIterable<Buffer>) {
      missing -= piece.length
      yield piece
    }
  }
  if (missing !== 0) throw new Error(`The store lacks ${missing} bytes of the file ${file.uuid}.`)
}

export async function sendRange(
  context: FilesContext,
  file: FileRow,
  range: ByteRange,
  response: ServerResponse,
): Promise<void> {
  const pieces = readRange(context, file, range)
  // Read before the head is written, so that a store that is down gets a proper answer.
  const first = await pieces.next()
  response.writeHead(206, {
    'Content-Type': 'application/octet-stream',
    'Content-Length': range.end - range.start + 1,
    'Content-Range': `bytes ${range.start}-${range.end}/${file.size}`,
    'Accept-Ranges': 'bytes',
  })
  try {
    response.write(first.value)
    await pipeline(pieces, response)
  } catch (error) {
    if (!['ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_UNABLE_TO_PIPE'].includes(errorCode(error) ?? '')) throw error
  } finally {
    await pieces.return(undefined)
  }
}
