import { DECLARATIONS } from './declarations'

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
    'REDIS_(HOST|PORT|PASSWORD)|CACHE_TYPE|DB_(CONNECTION|SQLITE_DATABASE_PATH|MIGRATIONS_PATH|POOL_SIZE|WAIT_TIMEOUT)',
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

const GENERATED_SECRETS = [
  'AUTH_JWT_SECRET',
  'VALET_TOKEN_SECRET',
  'ENCRYPTION_SERVER_KEY',
  'PSEUDO_KEY_PARAMS_KEY',
] as const
const PLACEHOLDER = /^(change[-_ ]?me.*|(\w*_)?(secret|key))$/i
const MYSQL_SETTINGS = ['DB_HOST', 'DB_PORT', 'DB_USERNAME', 'DB_PASSWORD', 'DB_DATABASE', 'DB_REPLICA_HOST']
const OLD_FILES_PORT = '3125'

export interface GivenValue {
  value: string
  /** As the operator wrote it. */
  name: string
  source: '.env' | 'the environment'
}

export interface TranslatedSettings {
  /** By our names. */
  written: Map<string, GivenValue>
  warnings: string[]
}

function isOurs(name: string): boolean {
  return Object.hasOwn(DECLARATIONS, name)
}

function ourNameFor(official: string): string | undefined {
  const bare = official.replace(PREFIX, '')
  return RENAMED[official] ?? RENAMED[bare] ?? (isOurs(bare) && !INTERNAL.test(bare) ? bare : undefined)
}

/** Takes out the secrets that are not safe to sign with, and returns their names. Generated ones take over. */
function dropWeakSecrets(written: Map<string, GivenValue>): string[] {
  return GENERATED_SECRETS.flatMap((name) => {
    const secret = written.get(name)
    if (!secret?.value) return []
    const isShort = name.endsWith('_SECRET') && !DECLARATIONS[name].kind.schema.safeParse(secret.value).success
    if (!isShort && !PLACEHOLDER.test(secret.value)) return []
    written.delete(name)
    // It may still vouch for old JWTs, which also hold a hash that only the database knows.
    const vacant = ['JWT_SECRET', 'LEGACY_JWT_SECRET'].find((other) => !written.get(other)?.value)
    if (name === 'AUTH_JWT_SECRET' && vacant !== undefined) written.set(vacant, secret)
    return [secret.name]
  })
}

/** Takes out what would mean something else here than it did there, and returns the names. */
function dropMisleading(written: Map<string, GivenValue>, cacheType: string | undefined): string[] {
  const usesMysql = written.get('DB_TYPE')?.value.toLowerCase() === 'mysql'
  const misleading = usesMysql ? [] : [...MYSQL_SETTINGS]
  if (!usesMysql || cacheType === 'memory') misleading.push('REDIS_URL')
  const filesPort = URL.parse(written.get('FILES_SERVER_URL')?.value ?? '')?.port
  if (filesPort === OLD_FILES_PORT && written.get('EXPOSED_PORT')?.value !== filesPort) {
    misleading.push('FILES_SERVER_URL')
  }
  return misleading.flatMap((name) => {
    const entry = written.get(name)
    written.delete(name)
    return entry?.value ? [entry.name] : []
  })
}

/** Finds our settings under our names and the official servers'. The environment wins, and in each source our name. */
export function translateOfficialNames(
  file: Record<string, string>,
  environment: NodeJS.ProcessEnv,
): TranslatedSettings {
  const written = new Map<string, GivenValue>()
  const unneeded: string[] = []
  const warnings: string[] = []
  let isOfficial = false

  for (const [source, values] of [
    ['.env', file],
    ['the environment', environment],
  ] as const) {
    const taken = new Set<string>()
    for (const [name, value] of Object.entries(values).sort(([a], [b]) => Number(isOurs(b)) - Number(isOurs(a)))) {
      if (value === undefined) continue
      const isPrefixed = !isOurs(name) && PREFIX.test(name)
      const ours = isOurs(name) ? name : ourNameFor(name)
      if (value && (isPrefixed || TELLTALE.test(name))) isOfficial = true
      if (ours !== undefined && !taken.has(ours)) {
        if (!value && source === '.env') continue
        taken.add(ours)
        written.set(ours, { name, value, source })
      } else if (ours !== undefined || isPrefixed || (source === '.env' ? WITHOUT_COUNTERPART : TELLTALE).test(name)) {
        unneeded.push(name)
      } else if (source === '.env') {
        warnings.push(`${name} in .env is not a setting, and is ignored. See .env.sample.`)
      }
    }
  }

  // The home server's one port.
  const port = written.get('PORT')
  const isPublicPort = isOfficial || (port?.source === '.env' && !written.get('REDIS_URL')?.value)
  if (port?.value && isPublicPort && !written.has('EXPOSED_PORT')) written.set('EXPOSED_PORT', port)

  if (isOfficial) {
    unneeded.push(...dropMisleading(written, environment.CACHE_TYPE ?? file.CACHE_TYPE))
    const weak = dropWeakSecrets(written)
    if (weak.length > 0) warnings.push(`Generated secrets replace these short or sample values: ${weak.join(', ')}.`)
    if (written.get('FILE_UPLOAD_PATH')?.value && unneeded.length > 0) {
      warnings.push(
        "If FILE_UPLOAD_PATH is the official server's folder, remove it: Notewarden needs a folder of its own.",
      )
    }
    if (written.get('DB_HOST')?.value === 'db' && unneeded.length > 0) {
      warnings.push(
        "If DB_HOST is the official server's database container, remove DB_TYPE to use SQLite, or name an empty database.",
      )
    }
  }
  if (unneeded.length > 0) {
    warnings.push(
      `These settings of the official server are not needed, and can be removed: ${[...new Set(unneeded)].join(', ')}.`,
    )
  }
  return { written, warnings }
}
