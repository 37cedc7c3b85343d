import { once } from 'node:events'
import { connect, isIP, type Socket } from 'node:net'
import { createConnection, type Connection, type ConnectionOptions } from 'mysql2'
import { errorNumber, isConnectionLimit } from '../database-faults'
import { isLoopbackHost } from '../loopback'
import { errorCode } from '../operator-error'
import type { MysqlTarget } from './mysql-target'

const CONNECT_TIMEOUT_MILLISECONDS = 5000
const SETUP_TIMEOUT_MILLISECONDS = 10_000

const COMMON: ConnectionOptions = {
  charset: 'utf8mb4_bin',
  connectTimeout: CONNECT_TIMEOUT_MILLISECONDS,
  maxPreparedStatements: 20,
  decimalNumbers: true,
  trace: false,
}

/** Every session variable that could change what our statements do. Each server reads only its own kind of comment. */
const SESSION_SETUP = [
  `SET NAMES utf8mb4 COLLATE utf8mb4_bin, SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION',
    autocommit = 1, completion_type = 'NO_CHAIN', unique_checks = 1, sql_auto_is_null = 0, sql_safe_updates = 0,
    sql_big_selects = 1, sql_select_limit = 18446744073709551615, innodb_lock_wait_timeout = 20, wait_timeout = 28800
    /*!50708 , max_execution_time = 0 */
    /*M!100300 , max_statement_time = 0, idle_transaction_timeout = 0, idle_readonly_transaction_timeout = 0,
    idle_write_transaction_timeout = 0 */`,
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED, READ WRITE',
]

// Access denied, which is also how a user with REQUIRE SSL is refused, and require_secure_transport.
const MAY_WANT_TLS: unknown[] = [1045, 3159]
const LACKS_TLS: unknown[] = ['HANDSHAKE_NO_SSL_SUPPORT', 'HANDSHAKE_SSL_ERROR']

/** The driver checks a certificate against "localhost" when the host is an address, unless the socket names one. */
function socketTo(host: string, port: number | undefined): Socket {
  return Object.assign(connect({ host, port: port ?? 3306, noDelay: true, keepAlive: true }), { _host: host })
}

function hasGeneratedCertificate(error: unknown): boolean {
  const { cert } = error as { cert?: { subjectaltname?: string; subject?: { CN?: string } } }
  return cert?.subjectaltname === undefined && /_Auto_Generated_Server_Certificate$/.test(cert?.subject?.CN ?? '')
}

/** One way to connect, and which of its failures the next way may mend. */
interface Way {
  options: ConnectionOptions
  givesWay?: (error: unknown) => boolean
}

function waysTo({ tlsMode = 'auto', ssl, ...server }: MysqlTarget): Way[] {
  const { host = 'localhost', port, socketPath } = server
  const files = typeof ssl === 'object' ? ssl : {}
  // After each of its restarts, MySQL wants the password itself. Without TLS it travels under the server's RSA key.
  const plain = { ...server, allowPublicKeyRetrieval: true }
  const encrypted = { ...server, ssl: { ...files, rejectUnauthorized: false } }
  const signed = { ...server, ssl: { ...files, rejectUnauthorized: true } }
  if (tlsMode === 'off') return [{ options: plain }]
  if (tlsMode === 'required') return [{ options: encrypted }]
  if (tlsMode === 'verify-ca') return [{ options: signed }]
  if (tlsMode === 'verify') {
    const stream = socketPath === undefined && isIP(host) ? () => socketTo(host, port) : undefined
    const named = { ...server, stream, ssl: { ...signed.ssl, verifyIdentity: true } }
    // The certificate that MySQL makes for itself names no host, and its authority has signed no other server's.
    return [
      { options: named, givesWay: (error) => 'ca' in files && hasGeneratedCertificate(error) },
      { options: signed },
    ]
  }
  if (socketPath !== undefined || isLoopbackHost(host)) {
    return [{ options: plain, givesWay: (error) => MAY_WANT_TLS.includes(errorNumber(error)) }, { options: encrypted }]
  }
  return [{ options: encrypted, givesWay: (error) => LACKS_TLS.includes(errorCode(error)) }, { options: plain }]
}

const onGalera = new WeakSet<Connection>()

/** Also true behind a proxy, where `DB_HOST` names one host. */
export function isOnGalera(connection: Connection): boolean {
  return onGalera.has(connection)
}

async function setUpSession(connection: Connection): Promise<void> {
  const ask = async (sql: string): Promise<unknown> =>
    (await connection.promise().query({ sql, timeout: SETUP_TIMEOUT_MILLISECONDS }))[0]
  for (const statement of SESSION_SETUP) await ask(statement)
  const [wsrep] = (await ask("SHOW VARIABLES LIKE 'wsrep_on'")) as { Value: string }[]
  if (wsrep?.Value !== 'ON') return
  // A node applies the others' commits a little later. With this, a read or a BEGIN first waits for all of them.
  await ask('SET SESSION wsrep_sync_wait = 1')
  onGalera.add(connection)
}

async function open(options: ConnectionOptions): Promise<Connection> {
  const connection = createConnection({ ...COMMON, ...options }).on('error', () => undefined)
  try {
    await once(connection, 'connect')
    await setUpSession(connection)
    return connection
  } catch (error) {
    connection.destroy()
    throw error
  }
}

/** Finds the way into one server, and then keeps to it while it works. */
export class MysqlConnector {
  private readonly ways: Way[]
  private proven: Way | undefined

  constructor(target: MysqlTarget) {
    this.ways = waysTo(target)
  }

  async connect(): Promise<Connection> {
    const ways = this.proven === undefined ? this.ways : [this.proven]
    let refusal: unknown
    for (const way of ways) {
      try {
        const connection = await open(way.options)
        this.proven = way
        return connection
      } catch (error) {
        if (!isConnectionLimit(error)) this.proven = undefined
        // That the server has no TLS says less than its refusal of the password did.
        if (refusal === undefined || errorCode(error) !== 'HANDSHAKE_NO_SSL_SUPPORT') refusal = error
        if (!way.givesWay?.(error)) break
      }
    }
    throw refusal
  }
}

/** With a goodbye, without which the server logs an aborted connection. */
export function hangUp(connection: Connection): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, 1000).unref()
    function finish(): void {
      clearTimeout(timer)
      connection.destroy()
      resolve()
    }
    connection.end(finish)
  })
}
