import { startOffsite } from '@notewarden/backup/background'
import type { ServiceName } from '@notewarden/domain-events'
import { Worker, type Service } from '@notewarden/platform'
import { isTrial } from '../lifecycle/trial-mode'
import { SERVICES } from '../wiring/services'
import { openPartContext } from './context'
import type { StartPart } from './run-part'

export function workerPart(name: ServiceName): StartPart {
  return async (settings, logger, onStop, tracing) => {
    const context = tracing.context(await openPartContext(settings, logger, onStop, [name]))
    const worker = new Worker(context, tracing.service<Service>(await SERVICES[name](context)))
    if (!isTrial()) await worker.start()
    onStop(() => worker.stop())
    // It takes the snapshots too.
    if (name === 'files' && !isTrial()) onStop(await startOffsite(context))
    return 'Waiting for work.'
  }
}
