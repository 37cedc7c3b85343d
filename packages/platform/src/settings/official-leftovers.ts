// What a copied .env of an official server holds that must not count here.
import { DECLARATIONS } from './declarations'
import type { GivenValue } from './given-value'

type Written = Map<string, GivenValue>

const GENERATED_SECRETS = [
  'AUTH_JWT_SECRET',
  'VALET_TOKEN_SECRET',
  'ENCRYPTION_SERVER_KEY',
  'PSEUDO_KEY_PARAMS_KEY',
] as const
const PLACEHOLDER = /^(change[-_ ]?me.*|(\w*_)?(secret|key))$/i
const MYSQL_SETTINGS = /^DB_(?!TYPE|DEBUG_LEVEL)/
const OLD_FILES_PORT = '3125'

export function usesMysql(written: Written): boolean {
  return written.get('DB_TYPE')?.value.toLowerCase() === 'mysql'
}

/** Takes out the secrets that are not safe to sign with, and returns their names. Generated ones take over. */
export function dropWeakSecrets(written: Written): string[] {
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
export function dropMisleading(written: Written, cacheType: string | undefined, oldFilesPort?: string): string[] {
  const misleading = usesMysql(written) ? [] : [...written.keys()].filter((name) => MYSQL_SETTINGS.test(name))
  if (!usesMysql(written) || cacheType === 'memory') misleading.push('REDIS_URL', 'REDIS_PASSWORD')
  else if (!written.has('REDIS_URL')) misleading.push('REDIS_PASSWORD')
  if (!written.has('SMTP_URL')) misleading.push('SMTP_PASSWORD')
  const filesPort = URL.parse(written.get('FILES_SERVER_URL')?.value ?? '')?.port
  const wasOwnPort = filesPort === OLD_FILES_PORT || (Boolean(filesPort) && filesPort === oldFilesPort)
  if (wasOwnPort && written.get('EXPOSED_PORT')?.value !== filesPort) misleading.push('FILES_SERVER_URL')
  // There it held the accounts' own backups. It counts as ours only beside what ours needs.
  if (!written.get('BACKUP_PASSPHRASE')?.value) misleading.push('S3_BACKUP_BUCKET_NAME')
  return misleading.flatMap((name) => {
    const entry = written.get(name)
    written.delete(name)
    return entry?.value ? [entry.name] : []
  })
}

/** Many programs have a setting of this name, and one that was meant for them must not stop a start. */
export function dropForeignLogFormat(written: Written): string[] {
  const { kind } = DECLARATIONS.LOG_FORMAT
  const given = written.get('LOG_FORMAT')
  if (!given?.value || kind.schema.safeParse(given.value).success) return []
  written.delete('LOG_FORMAT')
  return [`${given.name} in ${given.source} is ignored, because it must be ${kind.expected}.`]
}

/** Their compose files put EXPOSED_PORT before ":3000", so people wrote an address into it to stay on loopback. */
export function splitPublishedPort(written: Written): void {
  const published = written.get('EXPOSED_PORT')
  const [, address, port] = /^\[?([\d.]+|[\da-f:]+(?=\]))\]?:(\d+)$/i.exec(published?.value ?? '') ?? []
  if (published === undefined || address === undefined || port === undefined) return
  written.set('EXPOSED_PORT', { ...published, value: port })
  if (!written.get('BIND_ADDRESS')?.value) written.set('BIND_ADDRESS', { ...published, value: address })
}
