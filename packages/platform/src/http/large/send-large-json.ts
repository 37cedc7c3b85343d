import type { ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { HttpError } from '../wire/errors'
import { endAfterRequest } from '../wire/respond'
import type { Allowance } from './allowance'
import { jsonPieces } from './json-pieces'
import { Spool } from './spool'

/** How long one client may keep the others waiting when the disk has no room for its answer. */
const UNSPOOLED_PATIENCE_MILLISECONDS = 30_000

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

function countUntilSent(response: ServerResponse, { budget }: Allowance): void {
  const bytes = Number(response.getHeader('Content-Length'))
  budget.countInMemory(bytes)
  void whenOver(response).then(() => budget.countInMemory(-bytes))
}

/** Resolves when `body` is no longer needed, which is before a slow client has read it. */
export async function sendLargeJson(
  response: ServerResponse,
  body: unknown,
  allowance: Allowance,
  sendAtOnce: () => Promise<void> | void,
): Promise<void> {
  if (allowance.budget.hasMemoryFor(allowance.bytes)) {
    await sendAtOnce()
    return countUntilSent(response, allowance)
  }
  const spool = new Spool(allowance.budget, allowance.account)
  try {
    for (const piece of jsonPieces(body)) await spool.append(piece)
  } catch (error) {
    await spool.discard()
    if (error instanceof HttpError) throw error
    // Reading must go on when the disk is full.
    const timer = setTimeout(() => response.req.socket.destroy(), UNSPOOLED_PATIENCE_MILLISECONDS)
    await stream(response, jsonPieces(body))
    return clearTimeout(timer)
  }
  streamSpool(response, spool)
}
