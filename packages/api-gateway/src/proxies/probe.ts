// The answers to `doctor`, which has shown that it knows the admin token. Nothing is kept.
import type { ServerResponse } from 'node:http'
import { finished } from 'node:stream/promises'
import { ECHO_HEADER, sendJson, type Echo } from '@notewarden/platform'
import type { Request } from 'express'
import { looksProxied } from './forwarding'
import type { Origin } from './origin'

/** Counts the body. Asked for an echo, it also says what has arrived, under the status that `doctor` names. */
export async function answerProbe(request: Request, response: ServerResponse, origin: Origin): Promise<void> {
  let receivedBytes = 0
  request.on('data', (piece: Buffer) => (receivedBytes += piece.length))
  try {
    await finished(request)
  } catch {
    response.destroy()
    return
  }
  const status = Number(request.headers[ECHO_HEADER])
  if (!(Number.isInteger(status) && status >= 200 && status < 600)) {
    sendJson(response, 200, { receivedBytes })
    return
  }
  const { method, originalUrl: url, headers } = request
  const peer = request.socket.remoteAddress ?? ''
  const echo: Echo = { receivedBytes, method, url, headers, peer, isProxied: looksProxied(request), ...origin }
  sendJson(response, status, echo)
}
