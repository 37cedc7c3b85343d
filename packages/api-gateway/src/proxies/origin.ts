import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import { isLoopbackHost, plainAddress, type Settings } from '@notewarden/platform'
import proxyAddr from 'proxy-addr'
import { addressChain, firstValue, forwardedHost, forwardedPrefix, looksProxied, saysHttps } from './forwarding'

const HOST_PATTERN = /^([\w.-]{1,253}|\[[0-9a-f:.]+\])(:\d{1,5})?$/i
/** A name from the public DNS, without a port. */
const PUBLIC_NAME = /^[\w.-]+\.(?!(local|lan|home|internal|arpa|localhost|box)$)[a-z][\w-]*$/i

const isPrivate = proxyAddr.compile(['loopback', 'linklocal', 'uniquelocal', '100.64.0.0/10'])

/** Who sent a request, and to which address. */
export interface Origin {
  address: string
  publicUrl: string
  /** Whether the other end of the connection is in TRUST_PROXY. */
  isTrusted: boolean
}

/** Told what the operator should hear of, under a key for each kind of trouble. */
export type Advise = (kind: string, advice: () => string) => void

function hostOf(request: IncomingMessage, forwarded: IncomingHttpHeaders): string {
  const named = [forwardedHost(forwarded), request.headers.host].find((host) => HOST_PATTERN.test(host ?? ''))
  if (named === undefined) return `localhost:${request.socket.localPort}`
  // nginx's $host drops the port.
  const port = firstValue(forwarded['x-forwarded-port']) ?? ''
  return /^\d{1,5}$/.test(port) && !['80', '443'].includes(port) && !/:\d+$/.test(named) ? `${named}:${port}` : named
}

/** For a proxy that does not say. A page on HTTPS can call nothing else, and across the internet phones cannot either. */
function guessHttps({ headers }: IncomingMessage, host: string, address: string): boolean {
  if (!PUBLIC_NAME.test(host) || headers.origin?.startsWith('http:')) return false
  return headers.origin?.startsWith('https:') === true || !isPrivate(address, 0)
}

export function createOriginReader(
  settings: Settings,
  advise: Advise = () => undefined,
): (request: IncomingMessage) => Origin {
  const { TRUST_PROXY, PUBLIC_URL, CLIENT_ADDRESS_HEADER } = settings
  const isTrusted = proxyAddr.compile(TRUST_PROXY)
  // Asked once for each connection, because matching an address takes longer than the rest of this.
  const trustedSockets = new WeakMap<object, boolean>()

  /** The last one that is no proxy of ours. */
  function visitorBehind(peer: string, headers: IncomingHttpHeaders): string {
    const chain = addressChain(headers, CLIENT_ADDRESS_HEADER)
    const claimed = chain.findLast((address) => !isTrusted(address, 0)) ?? chain[0]
    if (claimed !== undefined && isIP(claimed) !== 0) return claimed
    advise('no address', () => {
      const header = CLIENT_ADDRESS_HEADER ?? 'X-Forwarded-For'
      return `The proxy at ${plainAddress(peer)} does not name its visitors, so they all share one lockout: let it send ${header}.`
    })
    return peer
  }

  function addressAskedFor(
    request: IncomingMessage,
    forwarded: IncomingHttpHeaders,
    address: string,
    isProxied: boolean,
  ): string {
    const host = hostOf(request, forwarded)
    const said = 'encrypted' in request.socket || saysHttps(forwarded)
    const isHttps = said ?? (isProxied && forwarded === request.headers && guessHttps(request, host, address))
    const url = `${isHttps ? 'https' : 'http'}://${host}${forwardedPrefix(forwarded)}`
    if (isProxied && (said === undefined || isLoopbackHost(host.replace(/:\d+$/, '')))) {
      advise(
        'no url',
        () =>
          `A proxy does not say which address the apps use, so they are sent to ${url} for attachments: set PUBLIC_URL.`,
      )
    }
    return url
  }

  return (request) => {
    const { socket } = request
    const peer = socket.remoteAddress ?? ''
    if (!trustedSockets.has(socket)) trustedSockets.set(socket, isTrusted(peer, 0))
    const isFromTrusted = trustedSockets.get(socket) === true
    const isProxied = looksProxied(request) || (CLIENT_ADDRESS_HEADER ?? '') in request.headers
    if (isProxied && !isFromTrusted && TRUST_PROXY.length > 0) {
      advise(
        'untrusted',
        () =>
          `The forwarding headers from ${plainAddress(peer)} are ignored, so its visitors share one lockout: if that is your proxy, add it to TRUST_PROXY.`,
      )
    }
    const forwarded = isFromTrusted ? request.headers : {}
    const address = isProxied && isFromTrusted ? visitorBehind(peer, forwarded) : peer
    return {
      address,
      isTrusted: isFromTrusted,
      publicUrl: PUBLIC_URL ?? addressAskedFor(request, forwarded, address, isProxied),
    }
  }
}

export function subPathOf(publicUrl: string): string {
  return URL.parse(publicUrl)?.pathname.replace(/\/$/, '') ?? ''
}

/** Without a scheme. Beside PUBLIC_URL, a server is often opened by its address in the home network, or through a tunnel. */
export function ownAddresses(request: IncomingMessage, { isTrusted, publicUrl }: Origin): string[] {
  const host = URL.parse(publicUrl)?.host ?? ''
  const subPath = subPathOf(publicUrl)
  const asked = hostOf(request, isTrusted ? request.headers : {})
  return [...new Set([host + subPath, asked + subPath, asked])]
}
