import type { IncomingHttpHeaders } from 'node:http'
import { extname } from 'node:path'
import { Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import {
  NotFound,
  OWN_ADDRESSES_HEADER,
  RawAnswer,
  acceptsGzip,
  hasCached,
  notModified,
  revalidationHeaders,
  sendPieces,
} from '@notewarden/platform'
import type { Reader } from '@notewarden/platform'
import { contentType, lookup } from 'mime-types'
import { encodePath, factsOf, listIn, type ExtensionRow } from './extension-store'
import { WHOLE_ZIP, findPiece, gzippedFrom } from './package-store'
import { policyFor } from './policy'

function typeOf(path: string): string {
  return contentType(lookup(extname(path)) || '') || 'application/octet-stream'
}

function gunzipped(pieces: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return Readable.from(pieces, { objectMode: false }).compose<Readable & NodeJS.WritableStream>(createGunzip())
}

/** Relative, so that it is right at any address of the server. */
function redirectToEntry(from: string, entry: string): RawAnswer {
  const location = `./${'../'.repeat(from.split('/').length - 1)}${encodePath(entry)}`
  return new RawAnswer((response) => void response.writeHead(307, { Location: location }).end())
}

export async function answerWithFile(
  reader: Reader,
  row: ExtensionRow,
  path: string,
  asked: IncomingHttpHeaders,
): Promise<RawAnswer> {
  const {
    declared: { identifier },
    entry,
  } = factsOf(row)
  const isZip = path === `${identifier}.zip`
  // A service worker would outlast the page that it came with, and has no sandbox.
  const isServed = asked['service-worker'] === undefined && path !== WHOLE_ZIP
  const first = isServed ? await findPiece(reader, row.package_uuid, isZip ? WHOLE_ZIP : path) : undefined
  if (first === undefined) {
    if (listIn(row.earlier_entries).includes(path)) return redirectToEntry(path, entry)
    throw new NotFound('The extension has no such file.')
  }
  const ownAddresses = String(asked[OWN_ADDRESSES_HEADER]).split(' ')
  const headers = {
    'Content-Security-Policy': policyFor(identifier, listIn(row.allowed_hosts), ownAddresses),
    'Referrer-Policy': 'no-referrer',
    'X-DNS-Prefetch-Control': 'off',
    // Asked for each time, so that a new version or a narrower policy counts at once.
    ...revalidationHeaders(row.package_uuid),
  }
  if (hasCached(asked, row.package_uuid)) return notModified(headers)

  const staysPacked = acceptsGzip(asked) && !isZip
  return new RawAnswer(async (response) => {
    response.writeHead(200, {
      ...headers,
      'Content-Type': typeOf(path),
      ...(staysPacked && { 'Content-Encoding': 'gzip' }),
    })
    const gzipped = gzippedFrom(reader, first)
    if (response.req.method === 'HEAD') response.end()
    else await sendPieces(response, staysPacked ? gzipped : gunzipped(gzipped))
  })
}
