import { checkEncryptionKey } from '@notewarden/auth'
import { acceptSecrets, loadSecrets, openDatabase, type Logger, type Settings } from '@notewarden/platform'
import { SCHEMAS } from '@notewarden/backup/schemas'
import { connectToRedis } from './redis'

/** Migrates, makes the current secrets the installation's, and resolves to the names of those that changed. */
export async function recordSecrets(settings: Settings, logger: Logger): Promise<string[]> {
  const secrets = loadSecrets(settings)
  const database = await openDatabase(settings, SCHEMAS, logger)
  try {
    await checkEncryptionKey(database, secrets.ENCRYPTION_SERVER_KEY)
    return await acceptSecrets(database, secrets, logger)
  } finally {
    await database.close()
  }
}

/** Comes before a start of all the parts: waits for MySQL and Redis, migrates, and records the secrets. */
export async function prepareInstallation(settings: Settings, logger: Logger): Promise<void> {
  await recordSecrets(settings, logger)
  const redis = await connectToRedis(settings, logger)
  redis.close()
}
