import type { IncomingMessage, ServerResponse } from 'node:http'
import { finished } from 'node:stream/promises'
import { sendJson } from '@notewarden/platform'

/** Answers the probe of `doctor`, and keeps nothing. */
export async function countBody(request: IncomingMessage, response: ServerResponse): Promise<void> {
  let receivedBytes = 0
  request.on('data', (piece: Buffer) => (receivedBytes += piece.length))
  await finished(request).then(
    () => sendJson(response, 200, { receivedBytes }),
    () => response.destroy(),
  )
}
