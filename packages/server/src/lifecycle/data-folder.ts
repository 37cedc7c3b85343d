import { accessSync, appendFileSync, constants, existsSync, mkdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { OperatorError, errorCode, errorMessage } from '@notewarden/platform/settings'

export function logPath(dataFolder: string): string {
  return join(dataFolder, 'server.log')
}

// Node's recursive mkdir never returns where a parent exists and the system still answers ENOENT, as in /proc.
function makeFolder(path: string, mode: number): void {
  if (existsSync(path)) return
  makeFolder(dirname(path), 0o777)
  try {
    mkdirSync(path, mode)
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error
  }
}

export function prepareDataFolder(dataFolder: string): void {
  try {
    makeFolder(dataFolder, 0o700)
    accessSync(dataFolder, constants.W_OK)
    appendFileSync(logPath(dataFolder), '', { mode: 0o600 })
  } catch (error) {
    const reason = errorCode(error) ?? errorMessage(error)
    throw new OperatorError(
      `The data folder ${dataFolder} is not writable (${reason}): let this user write to it and its files, or set DATA_DIR.`,
    )
  }
}
