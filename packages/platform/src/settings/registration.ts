import type { Settings } from './declarations'

export function registrationMode(settings: Settings): NonNullable<Settings['REGISTRATION']> {
  return settings.REGISTRATION ?? (settings.DISABLE_USER_REGISTRATION ? 'closed' : 'open')
}
