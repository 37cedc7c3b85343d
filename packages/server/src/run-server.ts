import { createLogger, type Logger } from '@notewarden/platform/logger'
import { errorMessage, type Settings } from '@notewarden/platform/settings'
import { explainFailure } from '@notewarden/platform/operator'
import { readSettings, readVersion } from '@notewarden/platform/installation'
import { refuseMissingFolders } from '@notewarden/platform/known-places'
import { importAtFirstStart } from '@notewarden/importer/first-start'
import { localUrl, publicUrl } from './lifecycle/addresses'
import { connectToStarter, type Starter } from './lifecycle/background'
import { claimDataFolder, type Claim } from './lifecycle/claim'
import { logPath, prepareDataFolder } from './lifecycle/data-folder'
import type { RunningServer } from './lifecycle/running-server'
import { isTrial } from './lifecycle/trial-mode'

const LOG_FLUSH_MILLISECONDS = 500
const STOP_SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const

/** Puts the data in order before a server claims it. */
type Recovery = (settings: Settings) => Promise<void>

/** Until the server is up there is nothing to finish, and a migration that is cut short runs again. */
function watchStopSignals(): { untilAskedToStop(): Promise<void> } {
  let onSignal = (): void => process.exit(0)
  for (const signal of STOP_SIGNALS) process.on(signal, () => onSignal())
  return { untilAskedToStop: () => new Promise((resolve) => (onSignal = resolve)) }
}

function endWithUpdate(): void {
  if (!process.connected) process.exit(1)
  process.once('disconnect', () => process.exit(1))
  process.channel?.unref()
}

/** Neither shape loads the other. */
async function startShape(settings: Settings, logger: Logger, claim: Claim): Promise<RunningServer> {
  if (settings.REDIS_URL === undefined) return (await import('./embedded/embedded')).startEmbedded(settings, logger)
  return (await import('./supervisor/supervisor')).startSupervisor(settings, logger, claim.recordParts)
}

async function serve(starter: Starter | undefined, recover: Recovery): Promise<void> {
  const signals = watchStopSignals()
  const { settings, warnings } = readSettings()
  refuseMissingFolders(settings)
  prepareDataFolder(settings.DATA_DIR)
  if (isTrial()) endWithUpdate()
  else await recover(settings)
  const claim = claimDataFolder(settings)

  const file = logPath(settings.DATA_DIR)
  const { LOG_LEVEL: level, LOG_FORMAT: format } = settings
  const logger = createLogger({ level, format, part: 'server', toConsole: starter === undefined, file })
  starter?.relayProgress(logger)
  for (const warning of warnings) logger.warn(warning)

  const server = await importAtFirstStart(settings, logger)
    .then(() => startShape(settings, logger, claim))
    .catch((error: unknown) => {
      // In the foreground the sentence is printed already.
      if (starter !== undefined) logger.error(`Cannot start: ${errorMessage(error)}`)
      throw error
    })
  const askedToStop = signals.untilAskedToStop()
  claim.markReady(localUrl(settings))
  starter?.reportReady()
  logger.info(`Notewarden ${readVersion()} ${isTrial() ? 'is on trial' : `is running at ${publicUrl(settings)}`}`)

  await askedToStop
  logger.info('Stopping once the requests in flight are answered.')
  await server.stop()
  logger.info('Stopped.')
}

/** Runs the shape that the settings name, in the foreground, until a signal comes. */
export async function runServer(recover: Recovery): Promise<void> {
  // The database, the secrets and the log are for this user alone.
  process.umask(0o077)
  // A closed terminal or log pipe must not end the server in the middle of a request.
  process.stdout.on('error', () => undefined)
  const starter = connectToStarter()
  try {
    await serve(starter, recover)
  } catch (error) {
    if (!starter?.reportFailure(explainFailure(error))) throw error
    process.exitCode = 1
  } finally {
    setTimeout(() => process.exit(), LOG_FLUSH_MILLISECONDS).unref()
  }
}
