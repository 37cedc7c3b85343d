import type { ServiceName, Signals } from '@notewarden/domain-events'
import type { Logger, Settings } from '@notewarden/platform'
import type { Transport } from '@notewarden/platform/sqs'
import { isTrial } from '../lifecycle/trial-mode'

/** `workers` are those that run in this process. */
export async function openTransport(
  settings: Settings,
  logger: Logger,
  builtIn: Signals,
  workers: readonly ServiceName[],
): Promise<Transport> {
  // A release on trial must not be seen from outside.
  if (settings.EVENT_TRANSPORT !== 'sqs' || isTrial()) return { signals: builtIn, close: () => undefined }
  return (await import('@notewarden/platform/sqs')).openSqs(settings, logger, builtIn, workers)
}
