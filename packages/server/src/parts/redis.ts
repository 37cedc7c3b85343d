import { OperatorError, readClientTls, type Logger, type Settings } from '@notewarden/platform'
import { openRedis, type SharedMemory } from '@notewarden/platform/redis'
import { commandName } from '@notewarden/platform/installation'

export function connectToRedis(settings: Settings, logger: Logger): Promise<SharedMemory> {
  const { REDIS_URL, REDIS_EVENTS_CHANNEL } = settings
  if (REDIS_URL === undefined) {
    throw new OperatorError(
      `A separate part needs REDIS_URL and DB_TYPE=mysql. Set them, or use "${commandName()} run" for a single process.`,
    )
  }
  return openRedis(REDIS_URL, REDIS_EVENTS_CHANNEL, logger, readClientTls(settings, 'REDIS'))
}
