import type { ServerResponse } from 'node:http'
import { finished } from 'node:stream'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import type { Request } from 'express'
import { explainDatabaseError } from '../../database-faults'
import { describeError, type Logger } from '../../logger'
import { errorMessage } from '../../operator-error'
import { Unavailable, toHttpError } from './errors'

const MIN_COMPRESSED_LENGTH = 8192
const LINGER_MILLISECONDS = 5000
const LINGER_BYTES = 64 * 1024 * 1024

/** A connection that closes under a client that is still sending gives it a reset instead of our answer. */
export function endAfterRequest(response: ServerResponse): void {
  const request = response.req
  const timer = setTimeout(() => request.socket.destroy(), LINGER_MILLISECONDS).unref()
  let drained = 0
  // A slow device that is refused in the middle of a large note must still learn why.
  request.on('data', (piece: Buffer) => {
    drained += piece.length
    if (drained <= LINGER_BYTES) timer.refresh()
  })
  finished(request.resume(), () => {
    clearTimeout(timer)
    response.end()
  })
}

export function sendText(response: ServerResponse, status: number, contentType: string, text: string | Buffer): void {
  response.statusCode = status
  response.setHeader('Content-Type', `${contentType}; charset=utf-8`)
  const bytes = Buffer.byteLength(text)
  response.setHeader('Content-Length', bytes)
  // ASCII is the same in both, and as Latin-1 it is copied without being looked at.
  const encoding = bytes === text.length ? 'latin1' : 'utf8'
  if (response.req.complete) {
    response.end(text, encoding)
    return
  }
  response.write(text, encoding)
  endAfterRequest(response)
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  sendText(response, status, 'application/json', JSON.stringify(body))
}

export function sendCompressedJson(request: Request, response: ServerResponse, body: unknown): Promise<void> {
  return sendCompressedJsonText(request, response, JSON.stringify(body))
}

export async function sendCompressedJsonText(
  request: Request,
  response: ServerResponse,
  text: string | Buffer,
): Promise<void> {
  if (text.length < MIN_COMPRESSED_LENGTH || !request.acceptsEncodings('gzip')) {
    sendText(response, 200, 'application/json', text)
    return
  }
  // Ciphertext has no repeats to find. What it gives back is the quarter that base64 added, at any level.
  const compressed = await promisify(gzip)(text, { level: 1, chunkSize: 128 * 1024 })
  response.setHeader('Content-Encoding', 'gzip')
  sendText(response, 200, 'application/json', compressed)
}

export interface ErrorAnswer {
  logger: Logger
  requestId?: string
  wrap?: (body: unknown) => unknown
}

export function sendError(response: ServerResponse, error: unknown, { logger, requestId, wrap }: ErrorAnswer): void {
  const answer = toHttpError(error)
  if (answer instanceof Unavailable) {
    logger.warn(answer.message, { requestId, cause: explainDatabaseError(answer) ?? errorMessage(answer.cause ?? '') })
  } else if (answer.status >= 500) logger.error('A request failed.', { requestId, ...describeError(error) })

  if (response.headersSent) {
    response.destroy()
    return
  }
  for (const [name, value] of Object.entries(answer.headers)) response.setHeader(name, value)
  sendJson(response, answer.status, wrap ? wrap(answer.toBody()) : answer.toBody())
}
