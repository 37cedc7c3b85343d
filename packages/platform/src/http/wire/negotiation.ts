import type { IncomingHttpHeaders } from 'node:http'

export function acceptsGzip(headers: IncomingHttpHeaders): boolean {
  return /(^|,)\s*gzip\s*(;\s*q=(1|0\.\d*[1-9])[\d.]*\s*)?(,|$)/i.test(headers['accept-encoding'] ?? '')
}

/** Weak, since the same tag serves with and without compression. */
export function entityTag(version: string): string {
  return `W/"${version}"`
}

export function hasCached(headers: IncomingHttpHeaders, version: string): boolean {
  return headers['if-none-match']?.includes(`"${version}"`) === true
}
