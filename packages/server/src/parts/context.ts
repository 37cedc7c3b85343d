import type { ServiceName } from '@notewarden/domain-events'
import { compareSecrets, createOutbox } from '@notewarden/platform'
import type { Context, Logger, Settings } from '@notewarden/platform'
import { prepareDataFolder } from '../lifecycle/data-folder'
import { openData } from '../wiring/open-data'
import { openTransport } from '../wiring/transport'
import { refuseDifferingSecrets } from './differing-secrets'
import { connectToRedis } from './redis'
import type { OnStop } from './run-part'

/** What a service or a worker shares with the other parts lies in MySQL and Redis. */
export async function openPartContext(
  settings: Settings,
  logger: Logger,
  onStop: OnStop,
  workers: readonly ServiceName[] = [],
): Promise<Context> {
  const redis = await connectToRedis(settings, logger)
  onStop(() => redis.close())
  prepareDataFolder(settings.DATA_DIR)
  const { database, secrets } = await openData(settings, logger)
  onStop(() => database.close())
  refuseDifferingSecrets(await compareSecrets(database, secrets))

  const { shortLived } = redis
  const { signals, close } = await openTransport(settings, logger, redis.signals, workers)
  onStop(close)
  return { settings, secrets, logger, database, shortLived, signals, events: createOutbox(signals) }
}
