import { readFile } from 'node:fs/promises'
import { extname, join, resolve } from 'node:path'
import { NotFound, Unavailable, errorCode } from '@notewarden/platform'
import type { Request, Response } from 'express'

const BUILT_PAGES = resolve(__dirname, '../../../web/dist/public')

const PAGES = new Map([
  ['/admin', 'admin.html'],
  ['/admin/', 'admin.html'],
])
// A page names its assets relatively, so a final slash in its address moves them one level down.
const ASSET = /^(?:\/admin)?\/(assets\/[\w-]{1,100}\.(?:js|css|svg))$/

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
}
const SUFFIXES = { br: '.br', gzip: '.gz', identity: '' }

const PAGE_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'Referrer-Policy': 'no-referrer',
  'X-Frame-Options': 'DENY',
}

/** The built file that answers this request, if it asks for a page or an asset. */
export function pageFileFor({ method, path }: Request): string | undefined {
  return method === 'GET' || method === 'HEAD' ? (PAGES.get(path) ?? ASSET.exec(path)?.[1]) : undefined
}

export async function sendPageFile(
  file: string,
  request: Request,
  response: Response,
  publicUrl: string,
): Promise<void> {
  const isAsset = file.startsWith('assets/')
  const encoding = (['br', 'gzip'] as const).find((name) => request.acceptsEncodings(name)) ?? 'identity'
  const body = await readFile(join(BUILT_PAGES, file + SUFFIXES[encoding])).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOENT') throw error
    throw isAsset
      ? new NotFound('There is no such file.')
      : new Unavailable('The pages are not built. Run "npm run build".')
  })
  response.vary('Accept-Encoding')
  response.writeHead(200, {
    ...PAGE_HEADERS,
    ...(encoding !== 'identity' && { 'Content-Encoding': encoding }),
    ...(publicUrl.startsWith('https:') && { 'Strict-Transport-Security': 'max-age=31536000' }),
    'Content-Type': TYPES[extname(file)],
    'Content-Length': body.length,
    // An asset's name holds the hash of its content.
    'Cache-Control': isAsset ? 'public, max-age=31536000, immutable' : 'no-store',
  })
  response.end(body)
}
