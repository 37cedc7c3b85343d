// Each proxy has its own way to say who asked, and for which address.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'

const TELLTALE_HEADERS = [
  'x-forwarded-for',
  'x-forwarded-proto',
  'x-forwarded-host',
  'x-forwarded-prefix',
  'x-real-ip',
  'forwarded',
  'cf-connecting-ip',
  'via',
]

/** An nginx that is told nothing adds no header, but speaks HTTP/1.0. A load balancer's check names no host. */
export function looksProxied({ headers, httpVersion }: IncomingMessage): boolean {
  return TELLTALE_HEADERS.some((name) => name in headers) || (httpVersion === '1.0' && 'host' in headers)
}

export function firstValue(header: string | string[] | undefined): string | undefined {
  return header?.toString().split(',')[0]?.trim()
}

/** One parameter of each hop in the Forwarded header of RFC 7239, the visitor's first. */
function forwardedValues(header: string | undefined, parameter: 'for' | 'proto' | 'host'): string[] {
  return (header?.split(',') ?? []).flatMap((hop) => {
    const pair = hop.split(';').find((each) => each.trim().toLowerCase().startsWith(`${parameter}=`))
    return (
      pair
        ?.trim()
        .slice(parameter.length + 1)
        .replaceAll('"', '') ?? []
    )
  })
}

/** IIS and Azure's gateways forward an address with the client's port. */
function withoutPort(address: string): string {
  return address.trim().replace(/^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/, '$1$2')
}

const ADDRESS_HEADERS = ['x-forwarded-for', 'forwarded', 'x-real-ip', 'cf-connecting-ip']

/** The addresses that a request has come through, the visitor's first. Those before the visitor's own can be made up. */
export function addressChain(headers: IncomingHttpHeaders, only: string | undefined): string[] {
  const name = only ?? ADDRESS_HEADERS.find((each) => headers[each])
  const value = name === undefined ? undefined : headers[name]?.toString()
  return (name === 'forwarded' ? forwardedValues(value, 'for') : (value?.split(',') ?? [])).map(withoutPort)
}

/** Undefined when no header says it. */
export function saysHttps(headers: IncomingHttpHeaders): boolean | undefined {
  const scheme =
    firstValue(headers['x-forwarded-proto']) ??
    forwardedValues(headers.forwarded, 'proto')[0] ??
    firstValue(headers['x-forwarded-scheme'] ?? headers['x-forwarded-protocol'] ?? headers['x-url-scheme']) ??
    firstValue(headers['cloudfront-forwarded-proto'] ?? headers['x-scheme'])
  const flag = firstValue(headers['x-forwarded-ssl'] ?? headers['front-end-https'])
  // A proxy behind Cloudflare overwrites the usual header with its own plain HTTP.
  if (headers['cf-visitor']?.includes('"https"')) return true
  if (scheme !== undefined) return /^(https|wss)$/i.test(scheme)
  return flag === undefined ? undefined : flag.toLowerCase() === 'on'
}

export function forwardedHost(headers: IncomingHttpHeaders): string | undefined {
  return firstValue(headers['x-forwarded-host']) ?? forwardedValues(headers.forwarded, 'host')[0]
}

export function forwardedPrefix(headers: IncomingHttpHeaders): string {
  const prefix = firstValue(headers['x-forwarded-prefix'])?.replace(/\/$/, '') ?? ''
  return /^(\/[\w.~-]+)+$/.test(prefix) ? prefix : ''
}
