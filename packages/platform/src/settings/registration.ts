import type { Settings } from './declarations'

/** By the settings alone. Where they are silent, the operator's stored choice counts. */
export function registrationMode(settings: Settings): NonNullable<Settings['REGISTRATION']> {
  return settings.REGISTRATION ?? (settings.DISABLE_USER_REGISTRATION ? 'closed' : 'open')
}

/** The setting that decides, if one does. */
export function registrationSetting(settings: Settings): string | undefined {
  if (settings.REGISTRATION !== undefined) return `REGISTRATION=${settings.REGISTRATION}`
  return settings.DISABLE_USER_REGISTRATION ? 'DISABLE_USER_REGISTRATION=true' : undefined
}
