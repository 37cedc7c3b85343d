import type { IncomingHttpHeaders } from 'node:http'

export function acceptsGzip(headers: IncomingHttpHeaders): boolean {
  return /(^|,)\s*gzip\s*(;\s*q=(1|0\.\d*[1-9])[\d.]*\s*)?(,|$)/i.test(headers['accept-encoding'] ?? '')
}

/** Has a cache ask each time. The tag is weak, since the same one serves with and without compression. */
export function revalidationHeaders(version: string): Record<string, string> {
  return { 'Cache-Control': 'no-cache', ETag: `W/"${version}"`, Vary: 'Origin, Accept-Encoding' }
}

export function hasCached(headers: IncomingHttpHeaders, version: string): boolean {
  return headers['if-none-match']?.includes(`"${version}"`) === true
}
