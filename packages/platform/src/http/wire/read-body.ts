import type { IncomingMessage } from 'node:http'
import { BadRequest, HttpError, TooLarge } from './errors'

export const SMALL_BODY_BYTES = 64 * 1024

/** A body that comes byte by byte would otherwise take some hundred times its size. */
const MAX_LOOSE_PARTS = 256

export function isChunked({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined
}

export function mayBeLarge(request: IncomingMessage): boolean {
  return isChunked(request) || Number(request.headers['content-length']) > SMALL_BODY_BYTES
}

function cutShort(): BadRequest {
  return new BadRequest('The request was cut short.')
}

// express.json() reads a body that is too large to its end before it refuses it, and cannot limit depth.
export function readBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (request.destroyed) {
      reject(cutShort())
      return
    }
    const parts: Buffer[] = []
    let length = 0
    const collect = (part: Buffer): void => {
      length += part.length
      if (parts.length === MAX_LOOSE_PARTS) parts.push(Buffer.concat(parts.splice(0)))
      if (length <= maxBytes) {
        parts.push(part)
        return
      }
      parts.length = 0
      request.off('data', collect)
      reject(new TooLarge(maxBytes))
    }
    request.on('data', collect)
    request.on('error', () => reject(cutShort()))
    request.on('end', () => resolve(Buffer.concat(parts.splice(0))))
  })
}

/** Leaves the request alive when the reader gives up, so that a refusal can still be sent. */
export async function* bodyOf(request: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    yield* request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>
  } catch (error) {
    throw request.destroyed ? cutShort() : error
  }
}

export async function* limitedBodyOf(request: IncomingMessage, maxBytes: number): AsyncGenerator<Buffer> {
  let length = 0
  for await (const part of bodyOf(request)) {
    length += part.length
    if (length > maxBytes) throw new TooLarge(maxBytes)
    yield part
  }
}

export function checkHeaders({ headers }: IncomingMessage, maxBytes: number): void {
  if (Number(headers['content-length']) > maxBytes) throw new TooLarge(maxBytes)
  if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new HttpError(415, 'Compressed requests are not accepted. Send the body without a Content-Encoding.')
  }
}
