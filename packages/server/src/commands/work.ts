import type { ServiceName } from '@notewarden/domain-events'
import { Worker } from '@notewarden/platform'
import { openPartContext } from '../parts/context'
import { runPart } from '../parts/run-part'
import { SERVICES } from '../wiring/services'

export function work(name: ServiceName): Promise<void> {
  return runPart(`${name}-worker`, async (settings, logger, onStop) => {
    const context = await openPartContext(settings, logger, onStop)
    const worker = new Worker(context, await SERVICES[name](context))
    await worker.start()
    onStop(() => worker.stop())
    return 'Waiting for work.'
  })
}
