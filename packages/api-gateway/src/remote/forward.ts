import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { endAfterRequest } from '@notewarden/platform'
import { Repeatable, wasStale, type Copy } from './copies'
import { answerHeaders } from './passed-headers'
import { refusalIn } from './refusal'

// Below the client's own limit, so that it gets a 503 and not a closed connection.
const SILENCE_MILLISECONDS = 110_000

function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
}

/** Streams a request to one copy and its answer back. Resolves when the answer has passed or the client has left. */
export function forward(
  copy: Copy,
  request: IncomingMessage,
  response: ServerResponse,
  headers: OutgoingHttpHeaders,
): Promise<void> {
  return new Promise((resolve, reject) => {
    if (request.socket.destroyed) return resolve()
    const { method, url: path } = request
    let isRepeatable = true
    const upstream = copy.open({ method, path, headers }, SILENCE_MILLISECONDS, () => {
      // A service may have acted on anything else before it failed, and no body is kept.
      isRepeatable = (method === 'GET' || method === 'HEAD') && !hasBody(request)
      if (hasBody(request)) request.pipe(upstream)
      else upstream.end()
    })

    function cutUpstream(): void {
      request.unpipe(upstream)
      upstream.destroy()
    }

    function onClientGone(): void {
      cutUpstream()
      resolve()
    }

    function fail(error: Error): void {
      response.off('close', onClientGone)
      cutUpstream()
      if (isRepeatable) return reject(new Repeatable(error, wasStale(upstream, error)))
      if (wasStale(upstream, error)) copy.dropIdleConnections()
      request.resume()
      reject(error)
    }

    function finish(): void {
      response.off('close', onClientGone)
      // An early answer, such as a 401 or a 413: the service needs no more of the body.
      if (!upstream.writableEnded) cutUpstream()
      if (request.complete) {
        request.resume()
        response.end()
      } else {
        response.flushHeaders()
        endAfterRequest(response)
      }
      resolve()
    }

    response.once('close', onClientGone)
    upstream.on('error', fail)
    upstream.on('response', (answer) => {
      const refusal = refusalIn(answer)
      if (refusal !== undefined) return fail(refusal)
      isRepeatable = false
      response.writeHead(answer.statusCode ?? 502, answerHeaders(answer.headers))
      answer.on('error', fail).on('end', finish).pipe(response, { end: false })
    })
  })
}
