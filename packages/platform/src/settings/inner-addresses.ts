import type { ServiceName } from '@notewarden/domain-events'
import type { Settings } from './declarations'

export const ADDRESS_SETTINGS = {
  auth: 'AUTH_SERVER_URL',
  'syncing-server': 'SYNCING_SERVER_JS_URL',
  files: 'FILES_SERVICE_URL',
} as const satisfies Record<ServiceName, keyof Settings>

/** One address for each copy of the service. */
export function innerAddresses(settings: Settings, service: ServiceName): readonly string[] {
  return settings[ADDRESS_SETTINGS[service]]
}

/** Where this copy of the service listens. */
export function innerPort(settings: Settings, service: ServiceName): number {
  const { port, protocol } = new URL(innerAddresses(settings, service)[0] ?? '')
  return settings.PORT ?? Number(port || (protocol === 'https:' ? 443 : 80))
}
