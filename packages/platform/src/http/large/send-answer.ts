// Every answer but a stream leaves through here, so that all who do not read theirs hold a fixed amount of memory.
import type { ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { inSlices, letOthersIn } from '../../slices'
import { HttpError } from '../wire/errors'
import { piecesOf } from '../wire/parse-body'
import { endAfterRequest } from '../wire/respond'
import { countStreamed } from './garbage'
import { jsonPieces } from './json-pieces'
import { encodeWithLongTexts } from './long-texts'
import { SMALL_BYTES } from './process-budget'
import type { RequestReservation } from './request-budget'
import { Spool } from './spool'

/** How long one client may keep the others waiting when the disk has no room for its answer. */
const UNSPOOLED_TIMEOUT_MILLISECONDS = 30_000
const JSON_TYPE = 'application/json; charset=utf-8'

export function whenOver(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    if (response.req.socket.destroyed || response.destroyed) resolve()
    else response.once('close', resolve)
  })
}

/** Takes a piece only when the client has read the last. Resolves when the answer is over, whole or not. */
export async function sendPieces(
  response: ServerResponse,
  pieces: Iterable<Buffer> | AsyncIterable<Buffer>,
): Promise<void> {
  const source = Readable.from(inSlices(pieces), { objectMode: false })
  source.on('error', () => response.destroy()).on('end', () => endAfterRequest(response))
  source.pipe(response, { end: false })
  await whenOver(response)
  source.destroy()
}

/** For bytes that every reader shares. Written at once, they would be copied for each connection with TLS. */
export function sendShared(response: ServerResponse, type: string, bytes: Buffer): Promise<void> {
  response.writeHead(200, { 'Content-Type': type, 'Content-Length': bytes.length })
  return sendPieces(response, piecesOf(bytes))
}

/** Resolves when the pieces are no longer needed, which is before a slow client has read them. */
export async function sendSpooled(
  response: ServerResponse,
  type: string,
  pieces: () => Iterable<Buffer>,
  reservation: RequestReservation,
  notBefore?: Promise<unknown>,
): Promise<void> {
  const spool = new Spool(reservation.processBudget, reservation.account)
  try {
    for await (const piece of inSlices(pieces())) await spool.append(piece)
  } catch (error) {
    await spool.discard()
    if (error instanceof HttpError) throw error
    // Reading must go on when the disk is full.
    await notBefore
    const timer = setTimeout(() => response.req.socket.destroy(), UNSPOOLED_TIMEOUT_MILLISECONDS)
    await sendPieces(response.setHeader('Content-Type', type), pieces())
    clearTimeout(timer)
    return
  }
  void streamSpool(response.setHeader('Content-Type', type), spool, notBefore)
}

async function streamSpool(response: ServerResponse, spool: Spool, notBefore?: Promise<unknown>): Promise<void> {
  await notBefore
  await sendPieces(response.setHeader('Content-Length', spool.length), spool.read())
  await spool.discard()
}

/** `sendAtOnce` is used where the text is small, or the process has room to keep it until it is read. */
export async function sendJsonAnswer(
  response: ServerResponse,
  body: unknown,
  reservation: RequestReservation,
  sendAtOnce: (text: string | Buffer) => Promise<void> | void,
  holdsCiphertext = false,
): Promise<void> {
  const { processBudget } = reservation
  const fits = (bytes: number): boolean => bytes <= SMALL_BYTES || processBudget.hasMemoryFor(bytes)
  // Several large answers may be ready in the same turn.
  const isLarge = reservation.bytes > SMALL_BYTES
  if (isLarge) await letOthersIn()
  const encode = isLarge && holdsCiphertext ? encodeWithLongTexts : JSON.stringify
  const text = fits(reservation.bytes) ? encode(body) : undefined
  // Written anew, because a text that is cut into pieces stays in memory as a whole until the last one is spooled.
  if (text === undefined || !fits(text.length)) {
    return sendSpooled(response, JSON_TYPE, () => jsonPieces(body), reservation)
  }
  if (text.length > SMALL_BYTES) processBudget.countInMemoryUntil(text.length, whenOver(response))
  if (typeof text !== 'string') countStreamed(text)
  await sendAtOnce(text)
}
