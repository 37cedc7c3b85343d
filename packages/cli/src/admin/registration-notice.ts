import { registrationMode, type Settings } from '@notewarden/platform/settings'
import { commandName } from '@notewarden/platform/installation'

export function registrationNotice(settings: Settings): string | undefined {
  if (registrationMode(settings) !== 'open') return undefined
  return (
    'Sign-up is open: anyone who reaches this server can register. To close it, set REGISTRATION=closed in .env and ' +
    `restart; or set REGISTRATION=invite, and admit people with "${commandName()} users invite NAME".`
  )
}
