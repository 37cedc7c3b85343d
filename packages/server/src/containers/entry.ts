// The notewarden command, as the image runs it.
import { homeFolder } from '@notewarden/platform/installation'
import { loadSettings } from '@notewarden/platform/settings'
import { main } from '../index'
import { refuseFleetingFolders } from '../lifecycle/container-paths'
import { containerSettings, refuseIgnoredUploadPath } from './environment'
import { isServerCommand, recordRole } from './role'
import { runScript } from './script'

runScript(() => {
  Object.assign(process.env, containerSettings(process.env))
  const [command, part] = process.argv.slice(2)
  if (isServerCommand(command) && part !== 'api-gateway') {
    const { settings } = loadSettings({ home: homeFolder(), environment: process.env, lenient: true })
    refuseFleetingFolders(settings)
    refuseIgnoredUploadPath(process.env)
  }
  recordRole(process.argv.slice(2))
  return main(process.argv)
})
