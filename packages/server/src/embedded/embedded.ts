import { openLiveUpdates, type Backend } from '@notewarden/api-gateway'
import { startOffsite } from '@notewarden/backup/background'
import { SERVICE_NAMES } from '@notewarden/domain-events'
import { Worker, acceptSecrets, createMemorySignals, pingDatabase, readProcess } from '@notewarden/platform'
import type { Logger, Settings } from '@notewarden/platform'
import { forgetPlaces } from '@notewarden/platform/known-places'
import { serveRoutes } from '@notewarden/platform/serving'
import { readFigures } from '../wiring/figures'
import { openPublicPort } from '../wiring/public-port'
import type { RunningServer } from '../lifecycle/running-server'
import { keepHeapSmallWhileLoading } from '../lifecycle/small-heap'
import { isTrial } from '../lifecycle/trial-mode'
import { rememberData } from '../wiring/open-data'
import { SERVICES } from '../wiring/services'
import { createSessionCheck } from '../wiring/session-check'
import { openTransport } from '../wiring/transport'
import { openTracing } from '../tracing/open-tracing'
import { openEmbeddedContext } from './context'

/** Runs the gateway, every service and their workers in this process. Resolves once the server is healthy. */
export async function startEmbedded(settings: Settings, logger: Logger): Promise<RunningServer> {
  const endLoading = keepHeapSmallWhileLoading()
  const tracing = await openTracing(settings, logger, 'server')
  const transport = await openTransport(settings, logger, createMemorySignals(), SERVICE_NAMES)
  const context = tracing.context(await openEmbeddedContext(settings, logger, transport.signals))
  const { database, shortLived, secrets } = context
  const auth = await SERVICES.auth(context)
  const syncing = await SERVICES['syncing-server'](context)
  const files = await SERVICES.files(context)
  const workers = [auth, syncing, files].map((service) => new Worker(context, tracing.service(service)))

  const services = {
    auth: serveRoutes(auth.routes, settings, logger),
    'syncing-server': serveRoutes(syncing.routes, settings, logger),
    files: serveRoutes(files.routes, settings, logger),
  }
  const backend: Backend = {
    identify: createSessionCheck(context),
    services,
    async readMetrics(gatewayCounts) {
      const reading = readProcess([...gatewayCounts, ...Object.values(services).flatMap(({ counts }) => counts)])
      return { processes: [{ part: 'server', copy: 1, reading }], figures: await readFigures(context) }
    },
    async describeServices() {
      const { describeInSlices } = await import('@notewarden/platform/describe-routes')
      return [await describeInSlices([auth, syncing, files].flatMap(({ routes }) => routes))]
    },
    checkHealth: () => pingDatabase(database),
  }
  const gatewayContext = { settings, logger, shortLived, adminToken: secrets.ADMIN_TOKEN }

  let stopOffsite: (() => Promise<void>) | undefined

  async function stopServices(): Promise<void> {
    await Promise.all(workers.map((worker) => worker.stop()))
    await stopOffsite?.()
    transport.close()
    await database.close()
    await tracing.stop()
  }

  /** A server that nobody has signed up to has nothing to lose, and may be removed without a word. */
  async function forgetIfUnused(): Promise<void> {
    try {
      if ((await database.get('SELECT uuid FROM users LIMIT 1')) === undefined) forgetPlaces(settings)
    } catch {
      // The database or the record is out of reach, and the stop must go on.
    }
  }

  try {
    rememberData(settings, logger)
    await acceptSecrets(database, secrets, logger)
    if (!isTrial()) {
      stopOffsite = await startOffsite(context)
      await Promise.all(workers.map((worker) => worker.start()))
    }
    const upgrades = await openLiveUpdates(context, auth.sockets, context.signals)
    const listener = await openPublicPort(gatewayContext, { backend, upgrades, records: auth.gatewayRecords, tracing })
    endLoading()
    return { stop: () => listener.close().then(forgetIfUnused).then(stopServices) }
  } catch (error) {
    await stopServices()
    throw error
  }
}
