import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { OperatorError, errorCode, errorMessage } from '../operator-error'
import { DECLARATIONS, type Declaration, type Settings } from './declarations'
import { parseEnvFile, type EnvFile } from './env-file'
import { translateOfficialNames, type GivenValue } from './official-names'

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

export interface LoadOptions {
  /** Holds `.env`; a relative `DATA_DIR` starts here. */
  home: string
  environment: NodeJS.ProcessEnv
  /** Falls back to defaults instead of failing, so that a typo cannot keep the operator from stopping the server. */
  lenient?: boolean
}

/** The environment wins over `.env`. An empty value means the default. */
export function loadSettings({ home, environment, lenient = false }: LoadOptions): LoadedSettings {
  const file = readEnvFile(join(home, '.env'))
  const problems = [...file.problems]
  const { written, warnings } = translateOfficialNames(file.values, environment)
  const values: Record<string, unknown> = {}

  for (const [name, { kind, fallback }] of Object.entries<Declaration<unknown>>(DECLARATIONS)) {
    const given = written.get(name)
    const parsed = given?.value ? kind.schema.safeParse(given.value) : undefined
    if (given !== undefined && parsed?.success === false) {
      problems.push(`${given.name} in ${given.source} must be ${kind.expected}.`)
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
  if (settings.S3_BACKUP_BUCKET_NAME !== undefined && settings.BACKUP_PASSPHRASE === undefined) {
    problems.push('S3_BACKUP_BUCKET_NAME needs BACKUP_PASSPHRASE: a backup leaves this machine only encrypted.')
  }
  if ((settings.TLS_CERT_FILE === undefined) !== (settings.TLS_KEY_FILE === undefined)) {
    problems.push('TLS_CERT_FILE and TLS_KEY_FILE go together: set both, or neither.')
  }
  if (problems.length > 0 && !lenient) throw new OperatorError(problems.join('\n'))

  return {
    settings: {
      ...settings,
      DATA_DIR: resolve(home, settings.DATA_DIR),
      TLS_CERT_FILE: settings.TLS_CERT_FILE && resolve(home, settings.TLS_CERT_FILE),
      TLS_KEY_FILE: settings.TLS_KEY_FILE && resolve(home, settings.TLS_KEY_FILE),
      BACKUP_DIR: settings.BACKUP_DIR && resolve(home, settings.BACKUP_DIR),
      FILE_UPLOAD_PATH: settings.FILE_UPLOAD_PATH && resolve(home, settings.FILE_UPLOAD_PATH),
    },
    written,
    warnings,
  }
}
