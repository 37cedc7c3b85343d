import { readSignUp } from '@notewarden/auth'
import { registrationMode, registrationSetting, type Reader, type Settings } from '@notewarden/platform'
import { registrationNotice } from '../admin/registration-notice'
import { ok, warn, type Finding } from './findings'

export async function checkSignUp(settings: Settings, database: Reader | undefined): Promise<Finding> {
  const bySettings = { registration: registrationMode(settings), fixedBy: registrationSetting(settings) ?? null }
  const notice = registrationNotice(database === undefined ? bySettings : await readSignUp(database, settings))
  return notice === undefined ? ok('Strangers cannot register.') : warn(notice)
}
