import type { Signals } from '@notewarden/domain-events'
import { createMemoryState, createOutbox, type Context, type Logger, type Settings } from '@notewarden/platform'
import { openData } from '../wiring/open-data'

/** With one process, short-lived state needs nothing but memory. */
export async function openEmbeddedContext(settings: Settings, logger: Logger, signals: Signals): Promise<Context> {
  const { database, secrets } = await openData(settings, logger)
  return {
    settings,
    secrets,
    logger,
    database,
    signals,
    shortLived: createMemoryState(),
    events: createOutbox(signals),
  }
}
