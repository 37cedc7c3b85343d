import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from '@notewarden/platform'
import { OperatorError, type Settings } from '@notewarden/platform/settings'
import { showProgress } from '@notewarden/platform/operator'

/** A dump at the place that the official documentation names is imported into an empty server, once. */
export async function importAtFirstStart(settings: Settings, logger: Logger): Promise<void> {
  const source = join(settings.DATA_DIR, 'import', 'dbdump.sql')
  const marker = join(settings.DATA_DIR, 'import-done')
  if (!existsSync(source) || existsSync(marker)) return

  const { openDatabase } = await import('@notewarden/platform')
  const { SCHEMAS } = await import('@notewarden/backup/schemas')
  // This also waits for a MySQL that is still starting.
  const database = await openDatabase(settings, SCHEMAS, logger)
  if (await database.get('SELECT uuid FROM users LIMIT 1').finally(() => database.close())) {
    logger.warn(`${source} is not imported, because this server has accounts. The import command can add it.`)
  } else {
    logger.info(`Importing ${source}.`)
    const progress = showProgress({ write: (line) => logger.info(line.trim()) })
    const report = await (
      await import('./import')
    )
      .importInstallation({ settings, logger, progress, source })
      .catch((error: unknown) => {
        if (!(error instanceof OperatorError)) throw error
        throw new OperatorError(`Cannot import ${source}. ${error.message.replace(' as --encryption-key', ' in .env')}`)
      })
    for (const line of report.toString().split('\n')) logger.info(line)
  }
  writeFileSync(marker, 'While this file exists, import/dbdump.sql is left alone.\n', { flush: true })
}
