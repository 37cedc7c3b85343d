import { existsSync } from 'node:fs'
import { checkEncryptionKey } from '@notewarden/auth'
import { SCHEMAS } from '@notewarden/backup/schemas'
import {
  OperatorError,
  checkSchema,
  connectDatabase,
  createLogger,
  errorMessage,
  explainDatabaseError,
  existingSecret,
  refuseUnfinishedRestore,
  sqlitePath,
} from '@notewarden/platform'
import type { Database, Reader, Settings } from '@notewarden/platform'
import { ok, type Finding } from './findings'

/** Creates and migrates nothing. Undefined before the first start. */
export async function openExistingDatabase(settings: Settings): Promise<Database | undefined> {
  if (settings.DB_TYPE === 'sqlite' && !existsSync(sqlitePath(settings))) return undefined
  const logger = createLogger({ level: 'error', part: 'database', toConsole: true })
  return connectDatabase(settings, logger).catch((error: unknown) => {
    throw new OperatorError(
      settings.DB_TYPE === 'sqlite'
        ? `Cannot open ${sqlitePath(settings)} (${errorMessage(error)}). Check its permissions, or restore a backup.`
        : (explainDatabaseError(error) ?? errorMessage(error)),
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
  const key = existingSecret(settings, 'ENCRYPTION_SERVER_KEY')
  if (key === undefined) {
    throw new OperatorError('ENCRYPTION_SERVER_KEY is neither set nor in the data folder. Put it back.')
  }
  await checkEncryptionKey(database, key)
  return {
    finding: ok(`${settings.DB_TYPE === 'sqlite' ? 'SQLite' : 'MySQL'} answers, and is up to date.`),
    isCurrent: true,
  }
}
