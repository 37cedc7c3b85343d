// The notewarden command, as the image runs it.
import { main } from '../index'
import { containerSettings } from './environment'
import { recordRole } from './role'
import { runScript } from './script'

runScript(() => {
  Object.assign(process.env, containerSettings(process.env))
  recordRole(process.argv.slice(2))
  return main(process.argv)
})
