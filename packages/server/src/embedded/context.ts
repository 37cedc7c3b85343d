import { createMemorySignals, createMemoryState, createOutbox, loadSecrets, openDatabase } from '@notewarden/platform'
import type { Context, Logger, Schema, Settings } from '@notewarden/platform'

/** With one process, short-lived state and signals need nothing but memory. */
export async function openEmbeddedContext(
  settings: Settings,
  schemas: readonly Schema[],
  logger: Logger,
): Promise<Context> {
  const secrets = loadSecrets(settings)
  const database = await openDatabase(settings, schemas, logger)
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
