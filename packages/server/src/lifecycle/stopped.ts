import { OperatorError, readClientTls, type Settings } from '@notewarden/platform/settings'
import { commandName } from '@notewarden/platform/installation'
import { claimDataFolder } from './claim'
import { prepareDataFolder } from './data-folder'
import { findInstance } from './instance'

async function hasRunningParts(settings: Settings): Promise<boolean> {
  const { REDIS_URL, REDIS_EVENTS_CHANNEL } = settings
  return (
    REDIS_URL !== undefined &&
    (await import('@notewarden/platform/redis')).hasListeners(
      REDIS_URL,
      REDIS_EVENTS_CHANNEL,
      readClientTls(settings, 'REDIS'),
    )
  )
}

export async function refuseRunningServer(settings: Settings): Promise<void> {
  if (findInstance(settings.DATA_DIR) !== undefined || (await hasRunningParts(settings))) {
    throw new OperatorError(`The server is running. Stop it first, with "${commandName()} stop".`)
  }
}

/** Keeps a server from starting until this process ends. */
export async function claimStoppedInstallation(settings: Settings): Promise<void> {
  await refuseRunningServer(settings)
  prepareDataFolder(settings.DATA_DIR)
  claimDataFolder(settings)
}
