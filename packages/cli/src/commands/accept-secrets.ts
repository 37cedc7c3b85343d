import { createLogger } from '@notewarden/platform'
import { readSettings } from '@notewarden/platform/installation'
import { refuseMissingFolders } from '@notewarden/platform/known-places'
import { prepareDataFolder } from '@notewarden/server/lifecycle'
import { recordSecrets } from '@notewarden/server/prepare-installation'

export async function acceptCurrentSecrets(): Promise<void> {
  process.umask(0o077)
  const { settings } = readSettings()
  refuseMissingFolders(settings)
  prepareDataFolder(settings.DATA_DIR)
  const changed = await recordSecrets(settings, createLogger({ level: 'info', part: 'secrets', toConsole: true }))
  console.log(
    changed.length === 0
      ? "These are the installation's secrets already."
      : `Accepted the new ${changed.join(', ')}. Restart every part with the same secrets.`,
  )
}
