// What a database's refusals mean for the operator. Loads no driver.
import { OperatorError, errorCode, errorMessage } from './operator-error'

const GRANT = 'grant all privileges on DB_DATABASE to DB_USERNAME'
const NEW_PASSWORD = 'give DB_USERNAME a password with "ALTER USER … IDENTIFIED BY …"'
const MORE_CONNECTIONS = "raise the user's or the server's limit, or lower DB_POOL_SIZE"
const WRITABLE = 'make DB_HOST name the primary, or turn read_only off'
const UNLOCK = 'unlock DB_USERNAME with "ALTER USER … ACCOUNT UNLOCK"'
const SPACE = "free some space on MySQL's disk"
const REPAIR = 'the database is damaged, so restore a backup'
const NO_SIGN_IN = 'check DB_USERNAME and DB_PASSWORD, and set DB_TLS_CERT_FILE if that user needs a certificate'

/** By the numbers in MySQL's and MariaDB's lists of errors. */
const MYSQL_REMEDIES: Record<number, string> = {
  1021: SPACE,
  1030: SPACE,
  1040: MORE_CONNECTIONS,
  1044: 'create DB_DATABASE, and grant it to DB_USERNAME',
  1045: NO_SIGN_IN,
  1049: 'create that database, or correct DB_DATABASE',
  1071: 'use a server whose innodb_page_size is 16k, the default',
  1114: SPACE,
  1129: 'run "mysqladmin flush-hosts"',
  1130: 'create DB_USERNAME for this host',
  1142: GRANT,
  1143: GRANT,
  1146: REPAIR,
  1153: "raise MySQL's max_allowed_packet to 64M",
  1194: REPAIR,
  1203: MORE_CONNECTIONS,
  1226: MORE_CONNECTIONS,
  1227: GRANT,
  1251: NEW_PASSWORD,
  1290: WRITABLE,
  1461: "raise MySQL's max_prepared_stmt_count",
  1524: `${NEW_PASSWORD}, since its way to sign in is switched off`,
  1665: "set MySQL's binlog_format to ROW or MIXED",
  1698: `${NEW_PASSWORD}, or connect through the socket as the system user of that name`,
  1792: WRITABLE,
  1820: `${NEW_PASSWORD}, since the old one has expired`,
  1836: WRITABLE,
  1862: `${NEW_PASSWORD}, since the old one has expired`,
  3118: UNLOCK,
  3159: 'remove DB_TLS=off',
  3955: UNLOCK,
  4151: UNLOCK,
}

const NAME_MISMATCH = /altnames|Hostname\/IP does not match/
const TLS_REMEDIES: [RegExp, string][] = [
  [NAME_MISMATCH, 'make DB_HOST a name in that certificate, or set DB_TLS=verify-ca'],
  [/expired|not yet valid/, "renew MySQL's certificate, or check the clock"],
  [
    /self.signed|unable to (get|verify)|signature/,
    "set DB_TLS_CA_FILE to the authority that signed MySQL's certificate",
  ],
  [/does not support secure/, 'turn TLS on in MySQL, or remove the DB_TLS settings'],
  [/./, 'check the DB_TLS settings, and that MySQL speaks TLS 1.2 or later'],
]

/** TypeORM and our own 503 wrap the driver's error. */
function driverError(error: unknown): unknown {
  const { driverError: inner, cause } = (error ?? {}) as { driverError?: unknown; cause?: unknown }
  return (inner ?? cause) ? driverError(inner ?? cause) : error
}

/** The number of an error that the server itself has sent. */
export function errorNumber(error: unknown): number | undefined {
  const { errno, sqlMessage } = (driverError(error) ?? {}) as { errno?: number; sqlMessage?: string }
  return sqlMessage === undefined ? undefined : errno
}

export function isConnectionLimit(error: unknown): boolean {
  const number = errorNumber(error)
  const isOfAccount = number === 1226 && errorMessage(driverError(error)).includes('max_user_connections')
  return number === 1040 || number === 1203 || isOfAccount
}

/** Whether MySQL would refuse again for the same reason, however long we wait. */
export function isLastingRefusal(error: unknown): boolean {
  if (driverError(error) instanceof OperatorError) return true
  const isWrongSetUp = /^(HANDSHAKE_(NO_SSL_SUPPORT|SSL_ERROR)|AUTH_SWITCH_PLUGIN_ERROR)$/.test(
    errorCode(driverError(error)) ?? '',
  )
  const isCutShort = /disconnected|ECONNRESET/.test(errorMessage(driverError(error)))
  return (isWrongSetUp && !isCutShort) || ((errorNumber(error) ?? 0) in MYSQL_REMEDIES && !isConnectionLimit(error))
}

/** One sentence with the cause and the fix. Undefined for an error that does not come from a database. */
export function explainDatabaseError(wrapped: unknown): string | undefined {
  const error = driverError(wrapped)
  if (error !== wrapped && error instanceof OperatorError) return error.message
  const code = errorCode(error) ?? ''
  const number = errorNumber(error)
  const said = errorMessage(error).slice(0, 300)
  if (number === 1045) return `MySQL refuses the user or the password (${said}): ${NO_SIGN_IN}.`
  if (number !== undefined) {
    return `MySQL refuses (${number}: ${said}): ${MYSQL_REMEDIES[number] ?? "see MySQL's own log"}.`
  }
  if (/^HANDSHAKE_(NO_SSL_SUPPORT|SSL_ERROR)$/.test(code)) {
    return `TLS to MySQL fails (${said}): ${TLS_REMEDIES.find(([pattern]) => pattern.test(said))?.[1]}.`
  }
  if (code === 'AUTH_SWITCH_PLUGIN_ERROR' || said.startsWith('Server requests authentication using')) {
    return `MySQL asks for a way to sign in that Notewarden lacks (${said.split('. ')[0]}): ${NEW_PASSWORD}.`
  }
  if (code.startsWith('PROTOCOL_') || (error instanceof Error && 'fatal' in error)) {
    return `The connection to MySQL fails (${said}): check that it runs, and DB_HOST and DB_PORT.`
  }
  if (!code.startsWith('SQLITE_')) return undefined
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return `SQLite fails (${said}): ${REPAIR}.`
  if (code === 'SQLITE_FULL') return `SQLite fails (${said}): free some disk space.`
  return `SQLite fails (${code}: ${said}): check that DATA_DIR is writable, on a local disk, and used by no other program.`
}
