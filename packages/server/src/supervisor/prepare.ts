// A process of its own, so that the supervisor does not hold the drivers and TypeORM for as long as it runs.
import { createLogger } from '@notewarden/platform/logger'
import { explainFailure } from '@notewarden/platform/operator'
import { readSettings } from '@notewarden/platform/installation'
import { prepareInstallation } from '../parts/prepare-installation'

async function prepare(): Promise<void> {
  const { settings } = readSettings()
  // The supervisor applies LOG_LEVEL, and shows a wait in the operator's terminal whatever that is.
  const logger = createLogger({ level: 'info', format: settings.LOG_FORMAT, part: 'server', toConsole: true })
  await prepareInstallation(settings, logger)
}

function finish(report: object, exitCode: number): void {
  process.send?.(report, () => process.exit(exitCode))
}

if (!process.connected) process.exit(1)
process.once('disconnect', () => process.exit(1))
prepare().then(
  () => finish({ kind: 'ready' }, 0),
  (error: unknown) => finish({ kind: 'failed', message: explainFailure(error) }, 1),
)
