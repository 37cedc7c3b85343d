import { request as plainRequest, type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http'
import { request as secureRequest } from 'node:https'

const HEALTH_TIMEOUT_MILLISECONDS = 5000

/**
 * A request to our own server, past any proxy. Its certificate names the public host rather than this address, so it is
 * not verified: the connection is trusted as far as a plain one to the same port. fetch() refuses ports such as 6000.
 */
export function requestLocally(
  url: string,
  options: RequestOptions,
  onResponse: (response: IncomingMessage) => void,
): ClientRequest {
  return url.startsWith('https:')
    ? secureRequest(url, { agent: false, ...options, rejectUnauthorized: false }, onResponse)
    : plainRequest(url, { agent: false, ...options }, onResponse)
}

/** Undefined when nothing answers. */
export function healthStatus(url: string): Promise<number | undefined> {
  return new Promise((resolve) => {
    const signal = AbortSignal.timeout(HEALTH_TIMEOUT_MILLISECONDS)
    requestLocally(`${url}/healthcheck`, { signal }, (response) => resolve(response.resume().statusCode))
      .on('error', () => resolve(undefined))
      .end()
  })
}
