import { createReadStream } from 'node:fs'
import { readFile, stat } from 'node:fs/promises'
import { extname, join, resolve } from 'node:path'
import { NotFound, Unavailable, errorCode, sendPieces, type Settings } from '@notewarden/platform'
import type { Request, Response } from 'express'
import { subPathOf } from '../proxies/origin'

const BUILT_PAGES = resolve(__dirname, '../../../web/dist/public')

const PAGES = new Map([
  ['/admin', 'admin.html'],
  ['/admin/', 'admin.html'],
  ['/share', 'share.html'],
])
const APP_FILES = new Map([
  ['/', 'index.html'],
  ['/service-worker.js', 'service-worker.js'],
  ['/manifest.webmanifest', 'manifest.webmanifest'],
  ['/icon-192.png', 'icon-192.png'],
  ['/icon-512.png', 'icon-512.png'],
])
// A page names its assets relatively, so a final slash in its address moves them one level down.
const ASSET = /^(?:\/admin)?\/(assets\/[\w-]{1,100}\.(?:js|css|svg|woff2))$/

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
  '.webmanifest': 'application/manifest+json',
}
const SUFFIXES = { br: '.br', gzip: '.gz', identity: '' }

const COMMON_POLICY = [
  "default-src 'none'",
  "style-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
]
const ADMIN_POLICY = ["script-src 'self'", "img-src 'self'", ...COMMON_POLICY].join('; ')
// libsodium is WebAssembly, and a decrypted picture is a blob. A worker obeys the policy that its script came with.
const APP_POLICY = [
  "script-src 'self' 'wasm-unsafe-eval'",
  "img-src 'self' blob:",
  "worker-src 'self'",
  "manifest-src 'self'",
  // For hosted editors. It also keeps one from taking its frame to another host.
  "frame-src 'self'",
  ...COMMON_POLICY,
].join('; ')

function isReading({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD'
}

/** The built file that answers this request, if it asks for a page or an asset. */
export function pageFileFor(request: Request, { WEB_APP }: Settings): string | undefined {
  const { path } = request
  if (!isReading(request)) return undefined
  return (WEB_APP ? APP_FILES.get(path) : undefined) ?? PAGES.get(path) ?? ASSET.exec(path)?.[1]
}

/** At a sub-path without its final slash, the app would look for its assets one level too high. */
export function lacksFinalSlash(request: Request, basePath: string, { WEB_APP }: Settings): boolean {
  return WEB_APP && isReading(request) && request.path === basePath
}

/** Opens it only when it is read, so that an answer which is over before that leaves nothing open. */
async function* piecesOfFile(path: string): AsyncGenerator<Buffer> {
  yield* createReadStream(path) as AsyncIterable<Buffer>
}

export async function sendPageFile(
  file: string,
  request: Request,
  response: Response,
  publicUrl: string,
): Promise<void> {
  const isAsset = file.startsWith('assets/')
  const subPath = file === 'index.html' ? subPathOf(publicUrl) : ''
  const accepted = (['br', 'gzip'] as const).find((name) => request.acceptsEncodings(name))
  const encoding = subPath === '' ? (accepted ?? 'identity') : 'identity'
  const path = join(BUILT_PAGES, file + SUFFIXES[encoding])
  const { size } = await stat(path).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOENT') throw error
    throw isAsset
      ? new NotFound('There is no such file.')
      : new Unavailable('The pages are not built. Run "npm run build".')
  })
  // A proxy that strips the sub-path hides whether its final slash was typed, and relative names need that slash.
  const adapted = subPath === '' ? undefined : (await readFile(path, 'utf8')).replaceAll('="./', () => `="${subPath}/`)
  response.vary('Accept-Encoding')
  response.writeHead(200, {
    'Content-Security-Policy': file === 'admin.html' ? ADMIN_POLICY : APP_POLICY,
    'Referrer-Policy': 'no-referrer',
    'X-Frame-Options': 'DENY',
    ...(encoding !== 'identity' && { 'Content-Encoding': encoding }),
    ...(publicUrl.startsWith('https:') && { 'Strict-Transport-Security': 'max-age=31536000' }),
    'Content-Type': TYPES[extname(file)],
    'Content-Length': adapted === undefined ? size : Buffer.byteLength(adapted),
    // An asset's name holds the hash of its content.
    'Cache-Control': isAsset ? 'public, max-age=31536000, immutable' : 'no-store',
  })
  if (adapted !== undefined || request.method === 'HEAD') response.end(adapted)
  else await sendPieces(response, piecesOfFile(path))
}
