import { readFileSync } from 'node:fs'
import { OperatorError, errorMessage } from '@notewarden/platform/settings'

function readPassword(path: string): string {
  try {
    return readFileSync(path, 'utf8').trim()
  } catch (error) {
    throw new OperatorError(`Cannot read ${path} (${errorMessage(error)}): mount it so that user 1000 can read it.`)
  }
}

/** The settings that follow from how a container is set up. */
export function containerSettings(environment: NodeJS.ProcessEnv): Record<string, string> {
  const { DB_PASSWORD_FILE, REDIS_PASSWORD_FILE, REDIS_URL, PUBLISHED_ADDRESS = '', TRUST_PROXY } = environment
  const settings: Record<string, string> = {}
  if (environment.NOTEWARDEN_TYPED_PASSPHRASE) settings.BACKUP_PASSPHRASE = environment.NOTEWARDEN_TYPED_PASSPHRASE
  if (DB_PASSWORD_FILE) settings.DB_PASSWORD = readPassword(DB_PASSWORD_FILE)
  if (REDIS_PASSWORD_FILE && REDIS_URL && URL.canParse(REDIS_URL)) {
    const url = new URL(REDIS_URL)
    url.password = encodeURIComponent(readPassword(REDIS_PASSWORD_FILE))
    settings.REDIS_URL = url.href
  }
  // A proxy on the host arrives from the bridge's private address. Docker can show strangers under that address too,
  // so it counts only while the port is closed to them.
  if (!TRUST_PROXY && /^(127\.|::1$)/.test(PUBLISHED_ADDRESS)) settings.TRUST_PROXY = 'loopback,uniquelocal'
  return settings
}

/** The compose files keep attachments in /data/uploads, and pass on what .env asked for instead. */
export function refuseIgnoredUploadPath({ HOST_UPLOAD_PATH: asked = '' }: NodeJS.ProcessEnv): void {
  if (!asked.startsWith('/') || asked === '/data/uploads') return
  throw new OperatorError(
    `FILE_UPLOAD_PATH names ${asked}, which Compose does not mount by itself: remove the setting, and mount that folder at /data/uploads if you want it.`,
  )
}
