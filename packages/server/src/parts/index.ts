// Each part loads its own code and no other's.
import type { ServiceName } from '@notewarden/domain-events'
import { runPart } from './run-part'

export function runGateway(): Promise<void> {
  // The gateway never opens the database, so its operator need not say which kind it is.
  return runPart('api-gateway', async () => (await import('./gateway-part')).startGateway, { DB_TYPE: 'mysql' })
}

export function runService(name: ServiceName): Promise<void> {
  return runPart(name, async () => (await import('./service-part')).servicePart(name))
}

export function runWorker(name: ServiceName): Promise<void> {
  return runPart(`${name}-worker`, async () => (await import('./worker-part')).workerPart(name))
}
