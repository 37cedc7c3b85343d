import { commandName, readSettings } from '../cli/installation'
import { networkUrl, publicUrl } from '../lifecycle/addresses'
import { startInBackground } from '../lifecycle/background'
import { logPath, prepareDataFolder } from '../lifecycle/data-folder'

export async function start(): Promise<void> {
  const { settings } = readSettings()
  prepareDataFolder(settings.DATA_DIR)
  await startInBackground(logPath(settings.DATA_DIR))

  const fromNetwork = networkUrl(settings)
  console.log(`Notewarden is running at ${publicUrl(settings)}`)
  if (fromNetwork !== undefined)
    console.log(`From another computer, use ${fromNetwork} (phones need HTTPS: see README.md).`)
  console.log(
    'Next: in a Standard Notes app, enter the address under Advanced options > Custom sync server, and register.',
  )
  console.log(`Your data is in ${settings.DATA_DIR}. Stop the server with "${commandName()} stop".`)
}
