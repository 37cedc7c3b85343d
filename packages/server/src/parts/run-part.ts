import { createLogger, type Logger } from '@notewarden/platform/logger'
import { loadSettings, type Settings } from '@notewarden/platform/settings'
import { explainFailure } from '@notewarden/platform/operator'
import { homeFolder } from '@notewarden/platform/installation'
import { shortenSlices } from '@notewarden/platform/slices'
import { allowGarbage, keepHeapSmallWhileLoading } from '../lifecycle/small-heap'
import { openTracing, type Tracing } from '../tracing/open-tracing'

const LOG_FLUSH_MILLISECONDS = 500
const STREAMING_PARTS = ['api-gateway', 'files']
const STOP_SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const

/** Registers a step of stopping. The latest runs first. */
export type OnStop = (step: () => unknown) => void

/** Resolves, once the part works, to a sentence for the log. */
export type StartPart = (settings: Settings, logger: Logger, onStop: OnStop, tracing: Tracing) => Promise<string>

/** What a part tells the process that started it with an IPC channel. */
export type PartReport = { kind: 'ready' } | { kind: 'failed'; message: string }

/** False when nobody listens. */
function report(message: PartReport): Promise<boolean> {
  return new Promise((resolve) => {
    if (process.send === undefined) resolve(false)
    else process.send(message, (error: Error | null) => resolve(error === null))
  })
}

/** Until the part is up there is nothing to finish, and a migration that is cut short runs again. */
function watchForStop(): () => Promise<void> {
  let onAsked = (): void => process.exit(0)
  for (const event of [...STOP_SIGNALS, 'disconnect']) process.on(event, () => onAsked())
  // The supervisor may have died while this process was loading.
  if (process.send !== undefined && !process.connected) onAsked()
  process.channel?.unref()
  return () => new Promise((resolve) => (onAsked = resolve))
}

/** Runs one part in the foreground, until a signal comes or the process that started it is gone. */
export async function runPart(
  part: string,
  load: () => Promise<StartPart>,
  overrides: NodeJS.ProcessEnv = {},
): Promise<void> {
  process.umask(0o077)
  // A closed log pipe must not end the part in the middle of a request.
  process.stdout.on('error', () => undefined)
  const untilAskedToStop = watchForStop()
  const steps: (() => unknown)[] = []
  const stop = async (): Promise<void> => {
    for (const step of steps.splice(0).reverse()) await step()
  }

  try {
    const { settings, warnings } = loadSettings({ home: homeFolder(), environment: { ...process.env, ...overrides } })
    const logger = createLogger({ level: settings.LOG_LEVEL, format: settings.LOG_FORMAT, part, toConsole: true })
    // A supervisor has given them already.
    if (process.send === undefined) for (const warning of warnings) logger.warn(warning)

    const endLoading = keepHeapSmallWhileLoading()
    const start = await load()
    const tracing = await openTracing(settings, logger, part)
    steps.push(tracing.stop)
    const greeting = await start(settings, logger, (step) => steps.push(step), tracing)
    endLoading()
    if (STREAMING_PARTS.includes(part)) allowGarbage()
    shortenSlices()
    const askedToStop = untilAskedToStop()
    logger.info(greeting)
    await report({ kind: 'ready' })

    await askedToStop
    logger.info('Stopping once the work in flight is done.')
    await stop()
    logger.info('Stopped.')
  } catch (error) {
    process.exitCode = 1
    const isReported = await report({ kind: 'failed', message: explainFailure(error) })
    await stop()
    if (!isReported) throw error
  } finally {
    setTimeout(() => process.exit(), LOG_FLUSH_MILLISECONDS).unref()
  }
}
