import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { checkEncryptionKey } from '@notewarden/auth'
import { isMissingBlob, openBlobStore, partEntity, partKey, uploadsFolder, type PartRow } from '@notewarden/files'
import {
  OperatorError,
  checkSchema,
  connectDatabase,
  createLogger,
  errorMessage,
  loadSecret,
  refuseUnfinishedRestore,
  secretPath,
  sqlitePath,
  toMillis,
} from '@notewarden/platform'
import type { Database, Reader, Settings } from '@notewarden/platform'
import { SCHEMAS } from '@notewarden/backup/schemas'
import { fail, ok, warn, type Finding } from './findings'

const CLOCK_TOLERANCE_SECONDS = 30

function rootMessage(error: unknown): string {
  return error instanceof Error && error.cause !== undefined ? rootMessage(error.cause) : errorMessage(error)
}

/** Creates and migrates nothing. Undefined before the first start. */
export async function openExistingDatabase(settings: Settings): Promise<Database | undefined> {
  if (settings.DB_TYPE === 'sqlite' && !existsSync(sqlitePath(settings))) return undefined
  const logger = createLogger({ level: 'error', part: 'database', toConsole: true })
  return connectDatabase(settings, logger).catch((error: unknown) => {
    throw new OperatorError(
      settings.DB_TYPE === 'sqlite'
        ? `Cannot open ${sqlitePath(settings)} (${rootMessage(error)}). Check its permissions, or restore a backup.`
        : `Cannot use MySQL at ${settings.DB_HOST}:${settings.DB_PORT} (${rootMessage(error)}). Start it, or check DB_HOST, DB_PORT, DB_USERNAME, DB_PASSWORD and DB_DATABASE.`,
    )
  })
}

async function findDamage(database: Reader): Promise<string | undefined> {
  if (database.dialect !== 'sqlite') return undefined
  const verdict = await database
    .get<{ quick_check: string }>('PRAGMA quick_check(1)')
    .then((row) => row?.quick_check, errorMessage)
  return verdict === 'ok' ? undefined : verdict
}

/** `isCurrent` when the tables are the ones that this release knows. */
export async function examineDatabase(
  settings: Settings,
  database: Reader | undefined,
): Promise<{ finding: Finding; isCurrent: boolean }> {
  refuseUnfinishedRestore(settings)
  const damage = database && (await findDamage(database))
  if (damage !== undefined) throw new OperatorError(`It is damaged (${damage}). Restore a backup.`)
  const state = database === undefined ? 'empty' : await checkSchema(database, SCHEMAS)
  if (database === undefined || state !== 'current') {
    const text = state === 'empty' ? 'Empty. The first start sets it up.' : 'The next start upgrades it.'
    return { finding: ok(text), isCurrent: false }
  }
  const hasKey = settings.ENCRYPTION_SERVER_KEY || existsSync(secretPath(settings, 'ENCRYPTION_SERVER_KEY'))
  if (!hasKey) throw new OperatorError('ENCRYPTION_SERVER_KEY is neither set nor in the data folder. Put it back.')
  await checkEncryptionKey(database, loadSecret(settings, 'ENCRYPTION_SERVER_KEY'))
  return {
    finding: ok(`${settings.DB_TYPE === 'sqlite' ? 'SQLite' : 'MySQL'} answers, and is up to date.`),
    isCurrent: true,
  }
}

export function compareClock(other: string, otherMilliseconds: number): Finding {
  const seconds = Math.round(Math.abs(Date.now() - otherMilliseconds) / 1000)
  return seconds <= CLOCK_TOLERANCE_SECONDS
    ? ok(`Agrees with ${other}.`)
    : fail(
        `${seconds} seconds away from ${other}, which breaks two-factor codes. Turn on NTP: "timedatectl set-ntp true".`,
      )
}

export async function checkClock(database: Reader | undefined): Promise<Finding[]> {
  const findings: Finding[] = []
  if (database?.dialect === 'mysql') {
    const row = await database.get<{ seconds: number }>('SELECT UNIX_TIMESTAMP() AS seconds')
    findings.push(compareClock('MySQL', Number(row?.seconds) * 1000))
  }
  const stored = await database?.get<{ newest: number | null }>('SELECT MAX(issued) AS newest FROM clocks')
  const newest = toMillis(Number(stored?.newest ?? 0))
  if (newest > Date.now() + CLOCK_TOLERANCE_SECONDS * 1000) {
    const when = new Date(newest).toISOString()
    findings.push(
      fail(`A change is dated ${when}, so the clock is behind or was ahead. Turn on NTP: "timedatectl set-ntp true".`),
    )
  } else if (newest > 0) findings.push(ok('No stored change lies in the future.'))
  return findings.length > 0
    ? findings
    : [ok(`${new Date(Date.now()).toISOString()}, with nothing here to compare it to.`)]
}

/** Resolves to whether the key exists. */
async function lookInBucket(settings: Settings, bucket: string, key: string): Promise<boolean> {
  const store = await openBlobStore({ ...settings, S3_BUCKET_NAME: bucket })
  try {
    await (await store.read(key, 0, 0)).toArray()
    return true
  } catch (error) {
    if (isMissingBlob(error)) return false
    throw new OperatorError(
      `Cannot read the bucket ${bucket} (${rootMessage(error)}). Check its name, S3_ENDPOINT and the S3 keys.`,
    )
  }
}

export async function checkStore(settings: Settings, database: Reader | undefined): Promise<Finding> {
  const part = await database?.get<PartRow>(`SELECT * FROM ${partEntity.table} WHERE size > 0 LIMIT 1`)
  const key = part === undefined ? `${randomUUID()}/absent` : partKey(part)
  const bucket = settings.S3_BUCKET_NAME
  const place = bucket === undefined ? uploadsFolder(settings) : `the bucket ${bucket}`
  const isThere = bucket === undefined ? existsSync(join(place, key)) : await lookInBucket(settings, bucket, key)
  if (part === undefined) return ok(`No attachments yet in ${place}.`)
  return isThere
    ? ok(`A sample attachment is in ${place}.`)
    : fail(`An attachment is missing from ${place}. Mount it, or check FILE_UPLOAD_PATH and S3_BUCKET_NAME.`)
}

export async function checkBackupBucket(settings: Settings): Promise<Finding[]> {
  const bucket = settings.S3_BACKUP_BUCKET_NAME
  if (bucket === undefined) return []
  await lookInBucket(settings, bucket, `${randomUUID()}/absent`)
  return [ok(`The bucket ${bucket} answers.`)]
}

export async function checkRedis({ REDIS_URL }: Settings): Promise<Finding> {
  if (REDIS_URL === undefined) return ok('Not used by a single process.')
  const { pingRedis } = await import('@notewarden/platform/redis')
  return pingRedis(REDIS_URL).then(
    () => ok('It answers.'),
    (error) => fail(`Cannot use ${new URL(REDIS_URL).host} (${rootMessage(error)}). Start Redis, or check REDIS_URL.`),
  )
}

export async function checkMail(settings: Settings): Promise<Finding> {
  if (settings.SMTP_URL === undefined) return ok('Off, since SMTP_URL is not set.')
  const { verifyMail } = await import('@notewarden/platform/mail')
  return verifyMail(settings).then(
    () => ok('The mail server accepts a connection. Nothing was sent.'),
    (error) => fail(error instanceof OperatorError ? error.message : `${errorMessage(error)}. Check SMTP_URL.`),
  )
}

export function checkRegistration(notice: string | undefined): Finding {
  return notice === undefined ? ok('Strangers cannot register.') : warn(notice)
}
