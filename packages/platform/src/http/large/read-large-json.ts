import type { IncomingMessage } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { HttpError, TooLarge, isDiskFull } from '../wire/errors'
import { SMALL_BODY_BYTES, bodyOf, checkBody, checkHeaders, decodeBody, parseBody } from '../wire/read-json'
import type { RequestReservation } from './request-budget'
import { COLLECT_AFTER_BYTES } from './process-budget'
import { collectGarbage } from './garbage'
import { tooBusy } from './lane'
import { Spool } from './spool'

/** `{},` is three bytes on the wire, and this much once it is parsed. */
const BYTES_PER_VALUE = 64
const PAUSE_AFTER_BYTES = 2_000_000

export function mayBeLarge({ headers }: IncomingMessage): boolean {
  return Number(headers['content-length']) > SMALL_BODY_BYTES || headers['transfer-encoding'] !== undefined
}

/** Each step on a body of megabytes takes tens of milliseconds, which must not add up to one long stall. */
async function letOthersIn(reservation: RequestReservation): Promise<void> {
  if (reservation.bytes >= PAUSE_AFTER_BYTES) await sleep(1)
}

function refuseUnspooled(error: unknown): never {
  throw error instanceof HttpError || isDiskFull(error) ? error : tooBusy(error)
}

async function receiveText(
  request: IncomingMessage,
  maxBytes: number,
  reservation: RequestReservation,
): Promise<string> {
  const spool = new Spool(reservation.processBudget, reservation.account)
  try {
    for await (const part of bodyOf(request)) {
      if (spool.length + part.length > maxBytes) throw new TooLarge(maxBytes)
      await spool.append(part).catch(refuseUnspooled)
      if (spool.length > SMALL_BODY_BYTES) reservation.processBudget.checkShareOfDisk(reservation.account)
    }
    await reservation.claim(spool.length)
    const bytes = await spool.readAll()
    await reservation.claim(Math.max(checkBody(bytes) * BYTES_PER_VALUE - bytes.length, 0))
    await letOthersIn(reservation)
    return decodeBody(bytes)
  } finally {
    await spool.discard()
  }
}

/** As `readJson`, but the body costs little memory until all of it has arrived and it is its turn. */
export function readLargeJson(
  request: IncomingMessage,
  maxBytes: number,
  reservation: RequestReservation,
  mayBeForm = false,
): Promise<unknown> {
  checkHeaders(request, maxBytes)
  // The bytes, the text and the parsed value are each as large as the body. No more than two are kept at once.
  const dropEarlierForm = async <Form>(form: Form): Promise<Form> => {
    await letOthersIn(reservation)
    if (reservation.bytes >= COLLECT_AFTER_BYTES) collectGarbage()
    await letOthersIn(reservation)
    return form
  }
  return receiveText(request, maxBytes, reservation)
    .then(dropEarlierForm)
    .then((text) => parseBody(text, mayBeForm))
    .then(dropEarlierForm)
}
