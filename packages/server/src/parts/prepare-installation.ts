import { acceptSecrets, type Logger, type Settings } from '@notewarden/platform'
import { openData } from '../wiring/open-data'
import { connectToRedis } from './redis'

/** Migrates, makes the current secrets the installation's, and resolves to the names of those that changed. */
export async function recordSecrets(settings: Settings, logger: Logger): Promise<string[]> {
  const { database, secrets } = await openData(settings, logger)
  return acceptSecrets(database, secrets, logger).finally(() => database.close())
}

/** Comes before a start of all the parts: waits for MySQL and Redis, migrates, and records the secrets. */
export async function prepareInstallation(settings: Settings, logger: Logger): Promise<void> {
  await recordSecrets(settings, logger)
  const redis = await connectToRedis(settings, logger)
  redis.close()
}
