import type { Settings } from '../settings/declarations'
import type { Reader } from './database'

const MIB = 1024 * 1024
const CONNECTIONS_DURING_BACKUP = 3

export interface MysqlFinding {
  /** The server would refuse every write. */
  isFatal: boolean
  text: string
}

interface Variables {
  version: string
  logBin: number
  binlogFormat: string
  readOnly: number | string
  flushAtCommit: number
  packetBytes: number
  userConnections: number
}

const VARIABLES = `SELECT @@version AS version, @@log_bin AS logBin, @@binlog_format AS binlogFormat,
  @@read_only AS readOnly, @@innodb_flush_log_at_trx_commit AS flushAtCommit, @@max_allowed_packet AS packetBytes,
  @@max_user_connections AS userConnections`

function isTooOld(version: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map((part) => parseInt(part, 10))
  return version.includes('MariaDB') ? major * 100 + minor < 1011 : major < 8
}

/** What a session cannot change for itself, and the operator should. */
export async function reviewMysql(database: Reader, settings: Settings): Promise<MysqlFinding[]> {
  const server = await database.get<Variables>(VARIABLES)
  if (server === undefined) return []
  const findings: MysqlFinding[] = []
  const advise = (text: string): unknown => findings.push({ isFatal: false, text })
  if (Number(server.logBin) === 1 && server.binlogFormat === 'STATEMENT') {
    const text = "MySQL's binlog_format is STATEMENT, with which it refuses our writes: set it to ROW or MIXED."
    findings.push({ isFatal: true, text })
  }
  // Not fatal: a failover ends, and a user with enough rights writes anyway.
  if (!['0', 'OFF'].includes(String(server.readOnly))) {
    advise('MySQL is read-only, so no note may be saved: make DB_HOST name the primary, or turn read_only off.')
  }
  if (isTooOld(server.version)) advise(`${server.version} is not tested: upgrade to MySQL 8 or MariaDB 10.11.`)
  if (![1, 3].includes(Number(server.flushAtCommit))) {
    advise('A power cut can lose notes that were answered as saved: set innodb_flush_log_at_trx_commit to 1.')
  }
  const packetMegabytes = Math.floor(server.packetBytes / MIB)
  if (packetMegabytes < Math.min(16, settings.HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES)) {
    advise(`MySQL takes no note above ${packetMegabytes} MiB: raise its max_allowed_packet to 64M.`)
  }
  if (server.userConnections > 0 && server.userConnections < CONNECTIONS_DURING_BACKUP) {
    advise(`Syncing waits while a backup runs: allow DB_USERNAME at least ${CONNECTIONS_DURING_BACKUP} connections.`)
  }
  return findings
}
