import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { countStreamed, endAfterRequest, isChunked, mayBeLarge } from '@notewarden/platform'
import { RetryableError, wasStale, type Upstream } from './upstreams'
import { answerHeaders } from './passed-headers'
import { refusalIn } from './refusal'
import { relay } from './relay'

// Below the client's own limit, so that it gets a 503 and not a closed connection.
const SILENCE_MILLISECONDS = 110_000

function hasBody(request: IncomingMessage): boolean {
  return isChunked(request) || Number(request.headers['content-length']) > 0
}

/** Streams a request to one copy and its answer back. Resolves when the answer has passed or the client has left. */
export function forward(
  upstream: Upstream,
  request: IncomingMessage,
  response: ServerResponse,
  headers: OutgoingHttpHeaders,
  onAnswer?: () => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    if (request.socket.destroyed) {
      resolve()
      return
    }
    const { method, url: path } = request
    const isUpload = mayBeLarge(request)
    let isRetryable = true
    const outgoing = upstream.open({ method, path, headers, isUpload }, SILENCE_MILLISECONDS, () => {
      // A service may have acted on anything else before it failed, and no body is kept.
      isRetryable = (method === 'GET' || method === 'HEAD') && !hasBody(request)
      if (hasBody(request)) request.on('data', countStreamed).pipe(outgoing)
      else outgoing.end()
    })

    function cutOutgoing(): void {
      request.unpipe(outgoing)
      outgoing.destroy()
    }

    function onClientGone(): void {
      cutOutgoing()
      resolve()
    }

    function fail(error: Error): void {
      response.off('close', onClientGone)
      cutOutgoing()
      if (isRetryable) {
        reject(new RetryableError(error, wasStale(outgoing, error)))
        return
      }
      if (wasStale(outgoing, error)) upstream.dropIdleConnections()
      request.resume()
      reject(error)
    }

    function finish(): void {
      response.off('close', onClientGone)
      // An early answer, such as a 401 or a 413: the service needs no more of the body.
      if (!outgoing.writableEnded) cutOutgoing()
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
    outgoing.on('error', fail)
    outgoing.on('response', (answer) => {
      const refusal = refusalIn(answer)
      if (refusal !== undefined) {
        fail(refusal)
        return
      }
      isRetryable = false
      onAnswer?.()
      response.writeHead(answer.statusCode ?? 502, answerHeaders(answer.headers))
      answer.on('error', fail).on('end', finish)
      relay(answer, response)
    })
  })
}
