import type { Logger } from '@notewarden/platform/logger'
import type { Settings } from '@notewarden/platform/settings'
import type { Tracing } from './tracing'

export type { Tracing }

const OFF: Tracing = {
  gateway: (app) => app,
  innerApp: (app) => app,
  context: (context) => context,
  service: (service) => service,
  stop: async () => undefined,
}

export async function openTracing(settings: Settings, logger: Logger, part: string): Promise<Tracing> {
  return settings.OTEL_TRACES ? (await import('./tracing')).startTracing(settings, logger, part) : OFF
}
