import { createRemoteBackend, openLiveUpdates } from '@notewarden/api-gateway'
import { differingSecrets, loadSecret, waitFor, type Logger, type Settings } from '@notewarden/platform'
import { InnerTokens } from '@notewarden/platform/inner-tokens'
import type { Tracing } from '../tracing/open-tracing'
import { openPublicPort } from '../wiring/public-port'
import { refuseDifferingSecrets } from './differing-secrets'
import { connectToRedis } from './redis'
import type { OnStop } from './run-part'

/** The gateway knows two secrets and no database, so it compares them with auth's. */
export async function startGateway(
  settings: Settings,
  logger: Logger,
  onStop: OnStop,
  tracing: Tracing,
): Promise<string> {
  const redis = await connectToRedis(settings, logger)
  onStop(() => redis.close())
  const adminToken = loadSecret(settings, 'ADMIN_TOKEN')
  const context = { settings, logger, shortLived: redis.shortLived, adminToken }
  const tokens = new InnerTokens(loadSecret(settings, 'AUTH_JWT_SECRET'), settings.AUTH_JWT_TTL)
  const backend = createRemoteBackend(context, tokens)

  const auth = `auth at ${settings.AUTH_SERVER_URL.join(', ')}`
  const fingerprints = await waitFor(auth, 'AUTH_SERVER_URL', logger, backend.readFingerprints)
  refuseDifferingSecrets(differingSecrets({ ADMIN_TOKEN: adminToken }, fingerprints))

  const upgrades = await openLiveUpdates(context, backend.sockets, redis.signals)
  const listener = await openPublicPort(context, { backend, upgrades, records: backend.records, tracing })
  onStop(() => listener.close())
  return `Listening on port ${listener.port}.`
}
