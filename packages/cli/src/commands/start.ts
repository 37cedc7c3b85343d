import type { Settings } from '@notewarden/platform/settings'
import type { SignUp } from '@notewarden/protocol'
import { AdminClient } from '../admin/admin-client'
import { registrationNotice } from '../admin/registration-notice'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { refuseMissingFolders } from '@notewarden/platform/known-places'
import { logPath, networkUrl, prepareDataFolder, publicUrl, startInBackground } from '@notewarden/server/lifecycle'

async function askAboutSignUp(settings: Settings): Promise<string | undefined> {
  try {
    return registrationNotice(await new AdminClient(settings).call<SignUp>('GET', '/sign-up'))
  } catch {
    // The server has started, and a notice is no reason to say otherwise.
    return undefined
  }
}

export async function start(): Promise<void> {
  const { settings } = readSettings()
  refuseMissingFolders(settings)
  prepareDataFolder(settings.DATA_DIR)
  await startInBackground(logPath(settings.DATA_DIR))

  const fromNetwork = networkUrl(settings)
  console.log(`Notewarden is running at ${publicUrl(settings)}`)
  const hint = settings.TLS_CERT_FILE === undefined ? ' (phones need HTTPS: see docs/https.md)' : ''
  if (fromNetwork !== undefined) console.log(`From another computer, use ${fromNetwork}${hint}.`)
  console.log(
    'Next: in a Standard Notes app, enter the address under Advanced options > Custom sync server, and register.',
  )
  if (settings.WEB_APP) console.log('Or open the address in a browser, for the notes app that comes with the server.')
  const notice = await askAboutSignUp(settings)
  if (notice !== undefined) console.log(notice)
  console.log(`The admin page is at ${publicUrl(settings)}/admin (see docs/admin-page.md for its token).`)
  console.log(`Your data is in ${settings.DATA_DIR}. Stop the server with "${commandName()} stop".`)
}
