// The image's health check.
import { once } from 'node:events'
import { connect, isIPv6, type NetConnectOpts } from 'node:net'
import { SERVICE_NAMES } from '@notewarden/domain-events'
import { mysqlPlaces, parseRedisUrl } from '@notewarden/platform/addresses'
import { innerPort, type Settings } from '@notewarden/platform/settings'
import { readSettings } from '@notewarden/platform/installation'
import { localUrl } from '../lifecycle/addresses'
import { healthStatus } from '../lifecycle/local-request'
import { readRole } from './role'
import { runScript } from './script'

const signal = AbortSignal.timeout(5000)

function urlOf(part: string, settings: Settings): string {
  const service = SERVICE_NAMES.find((name) => name === part)
  if (service === undefined) return localUrl(settings)
  const host = ['0.0.0.0', '::'].includes(settings.SERVICE_BIND_ADDRESS) ? '127.0.0.1' : settings.SERVICE_BIND_ADDRESS
  return `http://${isIPv6(host) ? `[${host}]` : host}:${innerPort(settings, service)}`
}

async function checkListener(url: string): Promise<void> {
  const status = await healthStatus(url)
  if (status !== 200) throw new Error(`${url}/healthcheck answered ${status ?? 'nothing'}.`)
}

async function reach(endpoint: NetConnectOpts): Promise<void> {
  const socket = connect({ ...endpoint, signal })
  await once(socket, 'connect')
  socket.destroy()
}

/** A worker has no port, and its container ends with it. What is left to go wrong is its way to MySQL and Redis. */
async function checkWorker(settings: Settings): Promise<void> {
  const attempts = mysqlPlaces(settings.DB_HOST, settings.DB_PORT).map(({ socketPath, host, port }) =>
    reach(socketPath === undefined ? { host, port: port ?? settings.DB_PORT } : { path: socketPath }),
  )
  // One node of a cluster is enough. If none answers, the first one's error says why.
  await Promise.any(attempts).catch(() => attempts[0])
  await reach(parseRedisUrl(settings.REDIS_URL ?? '').endpoint)
}

runScript(() => {
  const [command, part = ''] = readRole()
  const { settings } = readSettings()
  return command === 'work' ? checkWorker(settings) : checkListener(urlOf(part, settings))
})
