import {
  createMemorySignals,
  createMemoryState,
  createOutbox,
  type Context,
  type Logger,
  type Settings,
} from '@notewarden/platform'
import { openData } from '../wiring/open-data'

/** With one process, short-lived state and signals need nothing but memory. */
export async function openEmbeddedContext(settings: Settings, logger: Logger): Promise<Context> {
  const { database, secrets } = await openData(settings, logger)
  const signals = createMemorySignals()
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
