import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import type { Settings } from '@notewarden/platform'
import proxyAddr from 'proxy-addr'

const HOST_PATTERN = /^([\w.-]{1,253}|\[[0-9a-f:.]+\])(:\d{1,5})?$/i
const PREFIX_PATTERN = /^(\/[\w.~-]+)+$/

/** Who sent a request, and to which address. */
export interface Origin {
  address: string
  publicUrl: string
}

function firstValue(header: string | string[] | undefined): string | undefined {
  return header?.toString().split(',')[0]?.trim()
}

/** IIS and Azure's gateways forward an address with the client's port. */
function withoutPort(address: string): string {
  return address.replace(/^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/, '$1$2')
}

function hostOf(request: IncomingMessage, forwarded: IncomingMessage['headers']): string {
  const named = [firstValue(forwarded['x-forwarded-host']), request.headers.host].find((host) =>
    HOST_PATTERN.test(host ?? ''),
  )
  if (named === undefined) return `localhost:${request.socket.localPort}`
  // nginx's $host drops the port.
  const port = firstValue(forwarded['x-forwarded-port']) ?? ''
  return /^\d{1,5}$/.test(port) && !['80', '443'].includes(port) && !/:\d+$/.test(named) ? `${named}:${port}` : named
}

export function createOriginReader({ TRUST_PROXY, PUBLIC_URL }: Settings): (request: IncomingMessage) => Origin {
  const isTrusted = proxyAddr.compile(TRUST_PROXY)
  // Asked once for each connection, because matching an address takes longer than the rest of this.
  const trustedSockets = new WeakMap<object, boolean>()

  return (request) => {
    const { socket } = request
    const peer = socket.remoteAddress ?? ''
    if (!trustedSockets.has(socket)) trustedSockets.set(socket, isTrusted(peer, 0))
    const forwarded = trustedSockets.get(socket) ? request.headers : {}

    const claimed = forwarded['x-forwarded-for'] === undefined ? peer : withoutPort(proxyAddr(request, isTrusted))
    const address = claimed === peer || isIP(claimed) !== 0 ? claimed : peer
    if (PUBLIC_URL !== undefined) return { address, publicUrl: PUBLIC_URL }

    const isHttps = 'encrypted' in socket || firstValue(forwarded['x-forwarded-proto'])?.toLowerCase() === 'https'
    const prefix = firstValue(forwarded['x-forwarded-prefix'])?.replace(/\/$/, '') ?? ''
    const publicUrl = `${isHttps ? 'https' : 'http'}://${hostOf(request, forwarded)}${PREFIX_PATTERN.test(prefix) ? prefix : ''}`
    return { address, publicUrl }
  }
}
