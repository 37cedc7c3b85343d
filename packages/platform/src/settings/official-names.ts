import { DECLARATIONS } from './declarations'
import type { GivenValue } from './given-value'
import {
  dropForeignLogFormat,
  dropMisleading,
  dropWeakSecrets,
  splitPublishedPort,
  usesMysql,
} from './official-leftovers'
import { FILE_SUFFIX } from './secret-files'
import { dropSwitchedOff, newRelicAdvice } from './switched-groups'

const PREFIX = /^(AUTH_SERVER|API_GATEWAY|SYNCING_SERVER|FILES_SERVER|REVISIONS_SERVER)_/

const RENAMED: Record<string, string> = {
  PUBLIC_FILES_SERVER_URL: 'FILES_SERVER_URL',
  API_GATEWAY_FILES_SERVER_URL: 'FILES_SERVER_URL',
  SECRET_KEY_BASE: 'LEGACY_JWT_SECRET',
}

/** Behind a prefix, these describe the inside of the official container. */
const INTERNAL = /^(PORT|FILE_UPLOAD_PATH|S3_BACKUP_BUCKET_NAME|(?!PUBLIC_).*_URL)$/

/** The official servers' settings that have no counterpart here. */
const WITHOUT_COUNTERPART = new RegExp(
  `^(${[
    '(COOKIE|RAILS|SNS|SQS|NEW_RELIC|DATADOG|SENTRY|OTEL|CORS|GRPC|CAPTCHA|HUMAN_VERIFICATION|MYSQL|ACTIVE_JOB|SMTP|AWS)_.*',
    'REDIS_(HOST|PORT)|CACHE_TYPE|DB_(CONNECTION|SQLITE_DATABASE_PATH|MIGRATIONS_PATH|ROOT_PASSWORD|WAIT_TIMEOUT)',
    '(REVISIONS_DB|WORKSPACES?_DB|ACTION_MAILER)_.*|EMAIL_(FROM_ADDRESS|REPLY_TO)|USER_MANAGEMENT_SERVER|HOST|TZ',
    'NODE_ENV|VERSION|MODE|E2E_TESTING|SECRET_KEY_BASE|MAX_CHUNK_BYTES|WEB_CONCURRENCY|EXPOSED_FILES_SERVER_PORT',
    '.*_SERVER_(URL|AUTH_KEY|CHANGE_EMAIL_URL)|.*_GRPC_URL|WEB_?SOCKETS?_.*|INTERNAL_DNS_REROUTE_ENABLED|EXTENSIONS_SERVER',
    'EMAIL_BACKUPS?_.*|MUTE_EMAILS_TOKEN_.*|READONLY_USERS|HTTP_CALL_TIMEOUT|CROSS_SERVICE_TOKEN_CACHE_TTL|SERVICE_PROXY_TYPE',
    'MAX_CAPTCHA_.*|FAILED_LOGIN_CAPTCHA_.*|COOLDOWN_SESSION_TOKENS_TTL|FORCE_LEGACY_SESSIONS|.*_VERSION_THRESHOLD_.*',
    'MAX_ITEMS_LIMIT|FREE_USER_CONTENT_LIMIT_BYTES|.*_ABUSE_.*|STRICT_ABUSE_PROTECTION|(SECONDARY_DB|MONGO)_.*',
  ].join('|')})$`,
)

/** Names that only an official server's settings hold. Others, such as NODE_ENV, turn up anywhere. */
const TELLTALE =
  /^(CACHE_TYPE|DB_SQLITE_DATABASE_PATH|DB_CONNECTION|RAILS_ENV|SECRET_KEY_BASE|COOKIE_.*|REDIS_HOST|JWT_SECRET|PUBLIC_FILES_SERVER_URL)$/

/** The set-up of several containers had no DB_TYPE, and none of the names above. */
const TELLTALE_WITHOUT_MYSQL =
  /^(DB_MIGRATIONS_PATH|EXPOSED_FILES_SERVER_PORT|REVISIONS_DB_.*|NEW_RELIC_.*|SNS_TOPIC_ARN|SQS_QUEUE_URL)$/
const OFFICIAL_REDIS = /^redis:\/\/cache(:6379)?\/?$/

export interface TranslatedSettings {
  /** By our names. */
  written: Map<string, GivenValue>
  warnings: string[]
}

/** Undefined where the file is of no use, which the reader reports. */
export type SecretFileReader = (path: string, settingName: string) => string | undefined

function isOurs(name: string): boolean {
  return Object.hasOwn(DECLARATIONS, name)
}

function ourNameFor(name: string): string | undefined {
  if (isOurs(name)) return name
  const bare = name.replace(PREFIX, '')
  return RENAMED[name] ?? RENAMED[bare] ?? (isOurs(bare) && !INTERNAL.test(bare) ? bare : undefined)
}

interface Line extends GivenValue {
  /** Without `_FILE`, where the value is the path of a file that holds it. */
  plainName: string
}

/** Best first: a value before none, our name before theirs, and the value itself before a file. */
function linesOf(source: GivenValue['source'], values: Record<string, string | undefined>): Line[] {
  const rank = ({ value, name, plainName }: Line): number => {
    const givesWayToFile = !value && Boolean(values[name + FILE_SUFFIX])
    return Number(givesWayToFile) * 4 + Number(!isOurs(plainName)) * 2 + Number(name !== plainName)
  }
  return Object.entries(values)
    .flatMap(([name, value]) => {
      const namesFile = name.endsWith(FILE_SUFFIX) && ourNameFor(name) === undefined
      if (value === undefined || (namesFile && !value)) return []
      return { name, value, source, plainName: namesFile ? name.slice(0, -FILE_SUFFIX.length) : name }
    })
    .sort((a, b) => rank(a) - rank(b))
}

function isOfficialFile(lines: readonly Line[], written: Map<string, GivenValue>): boolean {
  const isPrefixed = ({ plainName }: Line): boolean => !isOurs(plainName) && PREFIX.test(plainName)
  if (lines.some((line) => line.value && (isPrefixed(line) || TELLTALE.test(line.plainName)))) return true
  if (usesMysql(written)) return false
  const isTelltale = (name: string): boolean =>
    TELLTALE_WITHOUT_MYSQL.test(name) && !(isOurs(name) && written.get('EVENT_TRANSPORT')?.value)
  return (
    lines.some(({ name, source }) => source === '.env' && isTelltale(name)) ||
    (!written.has('DB_TYPE') && OFFICIAL_REDIS.test(written.get('REDIS_URL')?.value ?? ''))
  )
}

function adviseOnOfficialValues(written: Map<string, GivenValue>): string[] {
  const advice: string[] = []
  if (written.get('FILE_UPLOAD_PATH')?.value) {
    advice.push("If FILE_UPLOAD_PATH is the official server's folder, remove it: Notewarden needs a folder of its own.")
  }
  if (written.get('DB_HOST')?.value === 'db') {
    advice.push(
      "If DB_HOST is the official server's database container, remove DB_TYPE to use SQLite, or name an empty database.",
    )
  }
  return advice
}

/** Finds our settings under our names and the official servers'. The environment wins, and in each source our name. */
export function translateOfficialNames(
  file: Record<string, string>,
  environment: NodeJS.ProcessEnv,
  readSecret: SecretFileReader,
): TranslatedSettings {
  const lines = [...linesOf('the environment', environment), ...linesOf('.env', file)]
  const written = new Map<string, GivenValue>()
  const unneeded: string[] = []
  const warnings: string[] = []

  for (const { name, plainName, value, source } of lines) {
    const ours = ourNameFor(plainName)
    const winner = ours === undefined ? undefined : written.get(ours)
    if (ours !== undefined && winner === undefined) {
      if (!value && source === '.env') continue
      written.set(ours, { name, source, value: name === plainName ? value : (readSecret(value, name) ?? '') })
    } else if (winner !== undefined) {
      if (winner.source !== source || !value) continue
      if (!isOurs(plainName)) unneeded.push(name)
      else if (source === '.env') warnings.push(`${name} in .env is ignored, because ${winner.name} is set too.`)
    } else if (source === '.env' && name.startsWith('OTEL_') && file.OTEL_TRACES !== undefined) {
      warnings.push(`${name} is read only from the environment, and is ignored in .env.`)
    } else if (PREFIX.test(plainName) || (source === '.env' ? WITHOUT_COUNTERPART : TELLTALE).test(plainName)) {
      unneeded.push(name)
    } else if (source === '.env') {
      warnings.push(`${name} in .env is not a setting, and is ignored. See .env.sample.`)
    }
  }
  const isOfficial = isOfficialFile(lines, written)

  for (const { names, needs, namesRealTopic } of dropSwitchedOff(written)) {
    if (isOfficial && !namesRealTopic) unneeded.push(...names)
    else warnings.push(`Without ${needs}, these settings are ignored: ${names.join(', ')}.`)
  }
  warnings.push(...dropForeignLogFormat(written))
  const advice = written.has('OTEL_EXPORTER_OTLP_ENDPOINT') ? undefined : newRelicAdvice({ ...file, ...environment })
  if (advice !== undefined) warnings.push(advice)

  // The home server's one port.
  const port = written.get('PORT')
  const isPublicPort = isOfficial || (port?.source === '.env' && !written.get('REDIS_URL')?.value)
  if (port?.value && isPublicPort && !written.has('EXPOSED_PORT')) written.set('EXPOSED_PORT', port)

  if (isOfficial) {
    splitPublishedPort(written)
    unneeded.push(...dropMisleading(written, environment.CACHE_TYPE ?? file.CACHE_TYPE, file.EXPOSED_FILES_SERVER_PORT))
    const weak = dropWeakSecrets(written)
    if (weak.length > 0) warnings.push(`Generated secrets replace these short or sample values: ${weak.join(', ')}.`)
    if (unneeded.length > 0) warnings.push(...adviseOnOfficialValues(written))
  }
  // The advice needs the key.
  const removable = [...new Set(unneeded)].filter((name) => advice === undefined || !name.includes('NEW_RELIC_'))
  if (removable.length > 0) {
    warnings.push(`These settings of the official server are not needed, and can be removed: ${removable.join(', ')}.`)
  }
  return { written, warnings }
}
