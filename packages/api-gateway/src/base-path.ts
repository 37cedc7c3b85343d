import type { Settings } from '@notewarden/platform'

export function basePathOf({ PUBLIC_URL }: Settings): string {
  return PUBLIC_URL === undefined ? '' : new URL(PUBLIC_URL).pathname.replace(/\/$/, '')
}

/** Some proxies pass a sub-path on and some strip it. An address typed with a final slash doubles the first one. */
export function withoutBasePath(url: string, basePath: string): string {
  const rest = basePath !== '' && url.startsWith(basePath) ? url.slice(basePath.length) : url
  if (rest === '' || rest.startsWith('?')) return `/${rest}`
  if (!rest.startsWith('/')) return url
  return rest.startsWith('//') ? rest.replace(/^\/+/, '/') : rest
}
