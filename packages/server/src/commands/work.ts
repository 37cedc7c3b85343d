import type { ServiceName } from '@notewarden/domain-events'
import { runPart } from '../parts/run-part'

export function work(name: ServiceName): Promise<void> {
  return runPart(`${name}-worker`, async () => (await import('../parts/worker-part')).workerPart(name))
}
