import type { ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { HttpError } from '../wire/errors'
import { endAfterRequest } from '../wire/respond'
import type { RequestReservation } from './request-budget'
import { jsonPieces } from './json-pieces'
import { Spool } from './spool'

/** How long one client may keep the others waiting when the disk has no room for its answer. */
const UNSPOOLED_TIMEOUT_MILLISECONDS = 30_000

export function whenOver(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    if (response.req.socket.destroyed || response.destroyed) resolve()
    else response.once('close', resolve)
  })
}

async function stream(response: ServerResponse, pieces: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
  response.setHeader('Content-Type', 'application/json; charset=utf-8')
  const source = Readable.from(pieces, { objectMode: false })
  source.on('error', () => response.destroy()).on('end', () => endAfterRequest(response))
  source.pipe(response, { end: false })
  await whenOver(response)
  source.destroy()
}

function streamSpool(response: ServerResponse, spool: Spool): void {
  response.setHeader('Content-Length', spool.length)
  void stream(response, spool.read()).then(() => spool.discard())
}

/** Resolves when `body` is no longer needed, which is before a slow client has read it. */
export async function sendLargeJson(
  response: ServerResponse,
  body: unknown,
  reservation: RequestReservation,
  sendAtOnce: () => Promise<void> | void,
): Promise<void> {
  if (reservation.processBudget.hasMemoryFor(reservation.bytes)) {
    await sendAtOnce()
    reservation.processBudget.countInMemoryUntil(Number(response.getHeader('Content-Length')), whenOver(response))
    return
  }
  const spool = new Spool(reservation.processBudget, reservation.account)
  try {
    for (const piece of jsonPieces(body)) await spool.append(piece)
  } catch (error) {
    await spool.discard()
    if (error instanceof HttpError) throw error
    // Reading must go on when the disk is full.
    const timer = setTimeout(() => response.req.socket.destroy(), UNSPOOLED_TIMEOUT_MILLISECONDS)
    await stream(response, jsonPieces(body))
    clearTimeout(timer)
    return
  }
  streamSpool(response, spool)
}
