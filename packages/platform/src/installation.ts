import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { loadSettings, type LoadedSettings } from './settings/load-settings'

export const PROJECT_FOLDER = resolve(__dirname, '../../..')
const SERVER_FOLDER = join(PROJECT_FOLDER, 'packages/server')

/** Earlier releases look for it here when they update, and installed packages link to it. */
export const EXECUTABLE = join(SERVER_FOLDER, 'bin/notewarden.js')

/** Holds `.env`; a relative `DATA_DIR` starts here. */
export function homeFolder(): string {
  return resolve(process.env.NOTEWARDEN_HOME || '.')
}

/** What the operator typed to get here, so that advice can be pasted. */
export function commandName(): string {
  return process.env.NOTEWARDEN_COMMAND || 'notewarden'
}

export function readVersion(): string {
  return (JSON.parse(readFileSync(join(SERVER_FOLDER, 'package.json'), 'utf8')) as { version: string }).version
}

export function readSettings(): LoadedSettings {
  return loadSettings({ home: homeFolder(), environment: process.env })
}

/** Works while other settings are wrong. */
export function readDataFolder(): string {
  return loadSettings({ home: homeFolder(), environment: process.env, lenient: true }).settings.DATA_DIR
}
