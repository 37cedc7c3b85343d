import type { ServiceName } from '@notewarden/domain-events'
import { runPart } from '../parts/run-part'

export function serve(part: 'api-gateway' | ServiceName): Promise<void> {
  if (part !== 'api-gateway')
    return runPart(part, async () => (await import('../parts/service-part')).servicePart(part))
  // The gateway never opens the database, so its operator need not say which kind it is.
  return runPart(part, async () => (await import('../parts/gateway-part')).startGateway, { DB_TYPE: 'mysql' })
}
