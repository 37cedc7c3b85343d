import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { OperatorError, errorCode, errorMessage } from '../operator-error'
import { hasHiddenSpace, hiddenSpaceWarning } from '../text-encoding'
import { DECLARATIONS, type Declaration, type Settings } from './declarations'
import { parseEnvFile, type EnvFile } from './env-file'
import type { GivenValue } from './given-value'
import { httpsProblems, portOf } from './https'
import { translateOfficialNames } from './official-names'
import { readSecretFile } from './secret-files'
import { switchedGroupProblems } from './switched-groups'

/** The settings that name a file or a folder. A relative one starts at the home folder. */
export const PATH_SETTINGS = [
  'DATA_DIR',
  'BACKUP_DIR',
  'FILE_UPLOAD_PATH',
  'TLS_CERT_FILE',
  'TLS_KEY_FILE',
  'ACME_TLS_CA_FILE',
  'DB_TLS_CA_FILE',
  'DB_TLS_CERT_FILE',
  'DB_TLS_KEY_FILE',
  'REDIS_TLS_CA_FILE',
  'REDIS_TLS_CERT_FILE',
  'REDIS_TLS_KEY_FILE',
  'SMTP_TLS_CA_FILE',
  'S3_TLS_CA_FILE',
  'OFFSITE_TLS_CA_FILE',
] as const

const SECRET_SETTINGS = /(PASSWORD|PASSPHRASE|SECRET|TOKEN|KEY|KEY_ID)$/

export interface LoadedSettings {
  settings: Settings
  /** The text of each setting that was given, under whatever name. */
  written: ReadonlyMap<string, GivenValue>
  warnings: string[]
}

function readEnvFile(path: string): EnvFile {
  try {
    return parseEnvFile(readFileSync(path))
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return { values: {}, problems: [] }
    throw new OperatorError(`Cannot read ${path} (${errorMessage(error)}). Make it a file that this user can read.`)
  }
}

/** One that the address has already stays. */
function withPassword(url: string | undefined, password: string | undefined): string | undefined {
  if (password === undefined) return url
  return url?.replace(
    /^(\w+:\/\/)(?:([^/:]*):?@)?(?![^/]*@)/,
    (_, scheme: string, user: string | undefined) => `${scheme}${user ?? ''}:${encodeURIComponent(password)}@`,
  )
}

export interface LoadOptions {
  /** Holds `.env`; a relative `DATA_DIR` starts here. */
  home: string
  environment: NodeJS.ProcessEnv
  /** Falls back to defaults instead of failing, so that a typo cannot keep the operator from stopping the server. */
  lenient?: boolean
  /** Where the file of a `NAME_FILE` setting can be read, if not at the path itself. */
  locateSecret?: (path: string) => string
  /** Stands in for `.env`, so that a change can be checked before it is written. */
  envFile?: Buffer
}

/** The environment wins over `.env`. An empty value means the default. */
export function loadSettings(options: LoadOptions): LoadedSettings {
  const { home, environment, lenient = false, locateSecret, envFile } = options
  const file = envFile === undefined ? readEnvFile(join(home, '.env')) : parseEnvFile(envFile)
  const problems = [...file.problems]
  const unreadable = new Map<string, string>()
  const { written, warnings } = translateOfficialNames(file.values, environment, (path, name) => {
    try {
      return readSecretFile(path, name, locateSecret?.(path) ?? resolve(home, path))
    } catch (error) {
      unreadable.set(name, errorMessage(error))
      return undefined
    }
  })
  // Not of a setting that turned out not to be needed.
  problems.push(...[...written.values()].flatMap(({ name }) => unreadable.get(name) ?? []))
  const values: Record<string, unknown> = {}

  for (const [name, { kind, fallback }] of Object.entries<Declaration<unknown>>(DECLARATIONS)) {
    const given = written.get(name)
    const parsed = given?.value ? kind.schema.safeParse(given.value) : undefined
    if (given !== undefined && parsed?.success === false) {
      problems.push(`${given.name} in ${given.source} must be ${kind.expected}.`)
    }
    if (given !== undefined && SECRET_SETTINGS.test(name) && hasHiddenSpace(given.value)) {
      warnings.push(hiddenSpaceWarning(given.name))
    }
    if (parsed?.success) values[name] = parsed.data
    else values[name] = fallback === undefined ? undefined : kind.schema.parse(fallback)
  }

  const settings = values as Settings
  if (settings.REDIS_URL !== undefined && settings.DB_TYPE !== 'mysql') {
    problems.push(
      'REDIS_URL needs DB_TYPE=mysql, because separate services cannot share SQLite. Set that, or remove REDIS_URL.',
    )
  }
  for (const name of ['S3_BACKUP_BUCKET_NAME', 'OFFSITE_URL'] as const) {
    if (settings[name] !== undefined && settings.BACKUP_PASSPHRASE === undefined) {
      problems.push(`${name} needs BACKUP_PASSPHRASE: a backup leaves this machine only encrypted.`)
    }
  }
  for (const pair of ['TLS', 'DB_TLS', 'REDIS_TLS'] as const) {
    if ((settings[`${pair}_CERT_FILE`] === undefined) !== (settings[`${pair}_KEY_FILE`] === undefined)) {
      problems.push(`${pair}_CERT_FILE and ${pair}_KEY_FILE go together: set both, or neither.`)
    }
  }
  if (settings.REDIS_TLS_CA_FILE !== undefined && /^(redis|valkey):/.test(settings.REDIS_URL ?? '')) {
    problems.push('REDIS_TLS_CA_FILE counts only with TLS: write REDIS_URL as rediss://…, or remove it.')
  }
  const offsiteFolder = settings.OFFSITE_URL?.includes('://') === false && resolve(home, settings.OFFSITE_URL)
  if (offsiteFolder && `${offsiteFolder}/`.startsWith(`${resolve(home, settings.DATA_DIR)}/`)) {
    problems.push('OFFSITE_URL lies in DATA_DIR, and would be lost with it. Name a folder on another disk.')
  }
  problems.push(...httpsProblems(settings), ...switchedGroupProblems(settings))
  if (problems.length > 0 && !lenient) throw new OperatorError(problems.join('\n'))

  if (settings.TLS !== 'off' && settings.PUBLIC_URL !== undefined && !written.get('EXPOSED_PORT')?.value) {
    values.EXPOSED_PORT = portOf(settings.PUBLIC_URL)
  }
  values.REDIS_URL = withPassword(settings.REDIS_URL, settings.REDIS_PASSWORD)
  if (URL.parse(settings.SMTP_URL ?? '')?.username) {
    values.SMTP_URL = withPassword(settings.SMTP_URL, settings.SMTP_PASSWORD)
  }
  for (const name of PATH_SETTINGS) values[name] = settings[name] && resolve(home, settings[name])
  if (offsiteFolder) values.OFFSITE_URL = offsiteFolder
  return { settings, written, warnings }
}
