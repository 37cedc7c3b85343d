import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createFileOnce } from '../durable-files'
import { OperatorError } from '../operator-error'
import type { Settings } from './declarations'

export const SECRET_NAMES = [
  'ADMIN_TOKEN',
  'AUTH_JWT_SECRET',
  'ENCRYPTION_SERVER_KEY',
  'PSEUDO_KEY_PARAMS_KEY',
  'VALET_TOKEN_SECRET',
] as const
export type SecretName = (typeof SECRET_NAMES)[number]
export type Secrets = Readonly<Record<SecretName, string>>

export function secretPath(settings: Settings, name: SecretName): string {
  return join(settings.DATA_DIR, 'secrets', name)
}

/** The configured value, or else the one in the data folder, which is generated on first use. */
export function loadSecret(settings: Settings, name: SecretName): string {
  const configured = settings[name]
  if (configured !== undefined) return configured

  const path = secretPath(settings, name)
  if (!existsSync(path)) {
    mkdirSync(join(path, '..'), { recursive: true, mode: 0o700 })
    createFileOnce(path, `${randomBytes(32).toString('hex')}\n`)
  }
  const value = readFileSync(path, 'utf8').trim()
  if (!/^[0-9a-f]{64}$/.test(value)) {
    throw new OperatorError(`${path} is damaged: it must hold 64 hexadecimal digits. Put it back from a backup.`)
  }
  return value
}

/** Generates none. */
export function existingSecret(settings: Settings, name: SecretName): string | undefined {
  return settings[name] !== undefined || existsSync(secretPath(settings, name)) ? loadSecret(settings, name) : undefined
}

export function loadSecrets(settings: Settings): Secrets {
  return Object.fromEntries(SECRET_NAMES.map((name) => [name, loadSecret(settings, name)])) as Secrets
}
