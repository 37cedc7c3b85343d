import { isIP } from 'node:net'
import { unescape } from 'node:querystring'
import type { RedisOptions } from 'ioredis'
import { REDIS_SOCKET_URL } from '../settings/kinds'
import type { ClientTls } from '../tls-files'

export interface RedisAddress {
  /** Without the password, for messages. */
  name: string
  /** What ioredis reads by itself. */
  location: string
  options: Pick<RedisOptions, 'username' | 'password' | 'tls'>
  endpoint: { path: string } | { host: string; port: number }
}

export function parseRedisUrl(url: string, tls: ClientTls = {}): RedisAddress {
  const [, username = '', password = '', path] = REDIS_SOCKET_URL.exec(url) ?? []
  if (path !== undefined) {
    const options = { username: unescape(username) || undefined, password: unescape(password) || undefined }
    return { name: path, location: path, options, endpoint: { path } }
  }
  const { protocol, host: name, hostname, port } = new URL(url)
  const host = hostname.replace(/^\[|\]$/g, '')
  // Hosted servers share one address, and tell their customers apart by the name.
  const options = protocol === 'rediss:' ? { tls: { ...tls, servername: isIP(host) ? undefined : host } } : {}
  return { name, location: url, options, endpoint: { host, port: Number(port || 6379) } }
}
