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
