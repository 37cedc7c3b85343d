import type { ConnectionOptions } from 'mysql2'
import { OperatorError } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { readClientTls } from '../tls-files'

const MAX_PORT = 65_535

export type TlsMode = Settings['DB_TLS']

/** A server, and how to sign in to it. */
export interface MysqlTarget extends ConnectionOptions {
  /** `auto` by default. */
  tlsMode?: TlsMode
  /** The nodes of a Galera cluster, of which the target's own place is the first. */
  nodes?: MysqlPlace[]
}

export type MysqlPlace = Pick<ConnectionOptions, 'host' | 'port' | 'socketPath'>

/** Also takes `host:3307` and `localhost:/path`, as other programs' settings have them. */
export function mysqlPlace(written: string, defaultPort: number): MysqlPlace {
  const [, socketPath] = /^(?:localhost:|unix:(?:\/\/)?)?(\/.+)$/.exec(written) ?? []
  if (socketPath !== undefined) return { socketPath }
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d{1,5}))?$/.exec(written) ?? []
  if (Number(port) > MAX_PORT) {
    throw new OperatorError(`The port in the database's address ${written} is above ${MAX_PORT}.`)
  }
  return { host: bracketed ?? plain ?? written, port: port === undefined ? defaultPort : Number(port) }
}

/** One, or several with commas between them. */
export function mysqlPlaces(written: string, defaultPort: number): MysqlPlace[] {
  const entries = new Set(written.split(',').map((entry) => entry.trim()))
  entries.delete('')
  return [...entries].map((entry) => mysqlPlace(entry, defaultPort))
}

export function describeMysqlPlace({ host, port, socketPath }: MysqlPlace): string {
  return socketPath ?? `${host?.includes(':') ? `[${host}]` : host}:${port}`
}

function targetAt(settings: Settings, place: MysqlPlace): MysqlTarget {
  const { DB_USERNAME: user, DB_PASSWORD: password, DB_DATABASE: database, DB_TLS } = settings
  const ssl = readClientTls(settings, 'DB')
  if (DB_TLS !== 'auto') return { ...place, user, password, database, ssl, tlsMode: DB_TLS }
  // Whoever names a certificate expects that it is used.
  const implied = ssl.ca === undefined ? 'required' : 'verify'
  return { ...place, user, password, database, ssl, tlsMode: (ssl.ca ?? ssl.cert) ? implied : 'auto' }
}

export function mysqlOptions(settings: Settings): MysqlTarget {
  const nodes = mysqlPlaces(settings.DB_HOST, settings.DB_PORT)
  const target = targetAt(settings, nodes[0] ?? mysqlPlace(settings.DB_HOST, settings.DB_PORT))
  return nodes.length > 1 ? { ...target, nodes } : target
}

/** A target for each server that this one names. */
export function eachNode({ nodes, ...target }: MysqlTarget): MysqlTarget[] {
  const nowhere = { host: undefined, port: undefined, socketPath: undefined }
  return nodes?.map((place) => ({ ...target, ...nowhere, ...place })) ?? [target]
}

export function replicaOptions(settings: Settings): MysqlTarget | undefined {
  const replica = settings.DB_REPLICA_HOST
  return replica && targetAt(settings, mysqlPlace(replica.host, replica.port ?? settings.DB_PORT))
}
