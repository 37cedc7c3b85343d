import {
  MIGRATIONS_TABLE,
  collect,
  describeMysqlPlace,
  errorMessage,
  freezeMysql,
  isLoopbackHost,
  mysqlOptions,
  replicaOptions,
  reviewMysql,
} from '@notewarden/platform'
import type { Database, Reader, Settings } from '@notewarden/platform'
import { fail, ok, warn, type Finding } from './findings'

async function checkEncryption(settings: Settings, database: Reader): Promise<Finding[]> {
  const { host, tlsMode } = mysqlOptions(settings)
  const status = await database.get<{ Value: string }>("SHOW SESSION STATUS LIKE 'Ssl_version'")
  if (status?.Value && tlsMode?.startsWith('verify')) return [ok(`${status.Value}, with a checked certificate.`)]
  if (host === undefined || isLoopbackHost(host)) return []
  const state = status?.Value ? `${status.Value}, but the certificate is not checked` : 'The connection has no TLS'
  return [ok(`${state}. Outside a private network, set DB_TLS=verify or DB_TLS_CA_FILE.`)]
}

export async function checkMysql(settings: Settings, database: Reader | undefined): Promise<Finding[]> {
  if (database?.dialect !== 'mysql') return []
  const reviewed = await reviewMysql(database, settings)
  return [
    ...reviewed.map(({ isFatal, text }) => (isFatal ? fail(text) : warn(text))),
    ...(await checkEncryption(settings, database)),
  ]
}

/** Statements that change no row, and need the rights all the same. */
const EMPTY_WRITES = [
  'INSERT INTO items SELECT * FROM items WHERE FALSE',
  'UPDATE items SET size = 0 WHERE FALSE',
  'DELETE FROM items WHERE FALSE',
]

export async function checkWriting(database: Database | undefined): Promise<Finding[]> {
  if (database?.dialect !== 'mysql') return []
  await database.transaction(async (transaction) => {
    for (const statement of EMPTY_WRITES) await transaction.run(statement)
  })
  return []
}

const NEWEST_CHANGE = 'SELECT MAX(issued) AS issued FROM clocks'
const MAX_LAG_MICROSECONDS = 300_000_000

/** The primary answers in its place, so nothing here is a failure. */
export async function checkReplica(settings: Settings, primary: Reader | undefined): Promise<Finding[]> {
  const target = replicaOptions(settings)
  if (target === undefined || primary?.dialect !== 'mysql') return []
  const name = describeMysqlPlace(target)
  const ours = await primary.get<{ issued: number | null }>(NEWEST_CHANGE)
  try {
    const view = await freezeMysql(target)
    if (!view.tables.includes(MIGRATIONS_TABLE)) {
      await view.close()
      return [warn(`${name} lacks our tables: start its replication, or correct DB_REPLICA_HOST.`)]
    }
    const [theirs] = await collect(view.rows<{ issued: number | null }>(NEWEST_CHANGE)).finally(() => view.close())
    return (ours?.issued ?? 0) - (theirs?.issued ?? 0) > MAX_LAG_MICROSECONDS
      ? [warn(`${name} is more than five minutes behind: check its replication.`)]
      : [ok(`${name} answers, and follows the primary.`)]
  } catch (error) {
    return [warn(`DB_REPLICA_HOST, ${name}, is left out. ${errorMessage(error)}`)]
  }
}
