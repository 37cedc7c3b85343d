import { checkEncryptionKey } from '@notewarden/auth'
import { SCHEMAS } from '@notewarden/backup/schemas'
import {
  loadSecrets,
  openDatabase,
  toMillis,
  type Database,
  type Logger,
  type Secrets,
  type Settings,
} from '@notewarden/platform'
import { homeFolder } from '@notewarden/platform/installation'
import {
  refuseEmptiedDatabase,
  refuseEmptiedUploads,
  refuseMissingFolders,
  rememberPlaces,
} from '@notewarden/platform/known-places'

async function newestFileAt(database: Database): Promise<number | undefined> {
  const row = await database.get<{ newest: number | null }>('SELECT MAX(created_at) AS newest FROM files')
  return row?.newest ? toMillis(row.newest) : undefined
}

/** Opens the installation's database, migrated, with its secrets. Refuses if data that it had is gone. */
export async function openData(settings: Settings, logger: Logger): Promise<{ database: Database; secrets: Secrets }> {
  refuseMissingFolders(settings)
  const secrets = loadSecrets(settings)
  const database = await openDatabase(settings, SCHEMAS, logger, () => refuseEmptiedDatabase(settings))
  try {
    await checkEncryptionKey(database, secrets.ENCRYPTION_SERVER_KEY)
    await refuseEmptiedUploads(settings, () => newestFileAt(database))
    return { database, secrets }
  } catch (error) {
    await database.close()
    throw error
  }
}

/** Once a service has made its folders. */
export function rememberData(settings: Settings, logger: Logger): void {
  if (rememberPlaces(settings)) return
  logger.warn(`Cannot write into ${homeFolder()}, so a data disk that goes missing may not be noticed.`)
}
