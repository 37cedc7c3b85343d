import { isUtf8 } from 'node:buffer'
import type { IncomingMessage } from 'node:http'
import { BadRequest, HttpError, TooLarge } from './errors'
import { checkJsonShape } from './json-shape'

export const SMALL_BODY_BYTES = 64 * 1024

// express.json() reads a body that is too large to its end before it refuses it, and cannot limit depth.
function readBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const cutShort = (): void => reject(new BadRequest('The request was cut short.'))
    if (request.destroyed) return cutShort()
    const parts: Buffer[] = []
    let length = 0
    const collect = (part: Buffer): void => {
      length += part.length
      if (length <= maxBytes) return void parts.push(part)
      parts.length = 0
      request.off('data', collect)
      reject(new TooLarge(maxBytes))
    }
    request.on('data', collect)
    request.on('error', cutShort)
    request.on('end', () => resolve(Buffer.concat(parts.splice(0))))
  })
}

export function refuseDeclaredExcess(request: IncomingMessage, maxBytes: number): void {
  if (Number(request.headers['content-length']) > maxBytes) throw new TooLarge(maxBytes)
}

/** Reads the body as JSON whatever its Content-Type says. An empty body counts as `{}`. */
export async function readJson(request: IncomingMessage, maxBytes: number): Promise<unknown> {
  refuseDeclaredExcess(request, maxBytes)
  if ((request.headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new HttpError(415, 'Compressed requests are not accepted. Send the body without a Content-Encoding.')
  }
  const bytes = await readBytes(request, maxBytes)
  if (bytes.length === 0) return {}
  if (!isUtf8(bytes)) throw new BadRequest('The request body is not UTF-8.')
  checkJsonShape(bytes)
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
  try {
    return JSON.parse(bytes.toString('utf8', hasByteOrderMark ? 3 : 0))
  } catch {
    throw new BadRequest('The request body is not valid JSON.')
  }
}
