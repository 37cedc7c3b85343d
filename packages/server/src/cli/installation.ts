import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { loadSettings, type LoadedSettings } from '@notewarden/platform/settings'

const PACKAGE_FOLDER = resolve(__dirname, '../..')
export const PROJECT_FOLDER = resolve(PACKAGE_FOLDER, '../..')
export const EXECUTABLE = join(PACKAGE_FOLDER, 'bin/notewarden.js')

/** Holds `.env`; a relative `DATA_DIR` starts here. */
export function homeFolder(): string {
  return resolve(process.env.NOTEWARDEN_HOME || '.')
}

/** What the operator typed to get here, so that advice can be pasted. */
export function commandName(): string {
  return process.env.NOTEWARDEN_COMMAND || 'notewarden'
}

export function readVersion(): string {
  return (JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8')) as { version: string }).version
}

export function readSettings(): LoadedSettings {
  return loadSettings({ home: homeFolder(), environment: process.env })
}

/** Works while other settings are wrong. */
export function readDataFolder(): string {
  return loadSettings({ home: homeFolder(), environment: process.env, lenient: true }).settings.DATA_DIR
}
