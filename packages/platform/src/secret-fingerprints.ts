import { createHmac } from 'node:crypto'
import type { Database } from './database/database'
import type { Entity } from './database/entity'
import type { Logger } from './logger'
import type { Secrets } from './settings/secrets'

/** Shows whether two parts hold the same secret, without showing the secret. */
export interface Fingerprint {
  name: string
  fingerprint: string
}

export const fingerprintEntity: Entity<Fingerprint> = {
  table: 'secret_fingerprints',
  primaryKey: ['name'],
  columns: { name: 'name', fingerprint: 'name' },
}

export function fingerprintsOf(secrets: Partial<Secrets>): Fingerprint[] {
  return Object.entries(secrets).map(([name, secret]) => ({
    name,
    fingerprint: createHmac('sha256', secret).update(`fingerprint of ${name}`).digest('hex'),
  }))
}

/** The names of the secrets for which `recorded` holds another fingerprint. */
export function differingSecrets(secrets: Partial<Secrets>, recorded: readonly Fingerprint[]): string[] {
  return fingerprintsOf(secrets)
    .filter((own) => recorded.some(({ name, fingerprint }) => name === own.name && fingerprint !== own.fingerprint))
    .map(({ name }) => name)
}

/** Records the secrets that are not on record yet, and resolves to the names of those that differ from it. */
export async function compareSecrets(database: Database, secrets: Secrets): Promise<string[]> {
  const readRecorded = (): Promise<Fingerprint[]> => database.all('SELECT * FROM secret_fingerprints')
  const recorded = await readRecorded()
  const missing = fingerprintsOf(secrets).filter((own) => !recorded.some(({ name }) => name === own.name))
  if (missing.length === 0) return differingSecrets(secrets, recorded)
  // When parts race, the first one's secrets stand.
  await database.transaction((transaction) => transaction.insert(fingerprintEntity, missing, 'keep'))
  return differingSecrets(secrets, await readRecorded())
}

/** Makes these the installation's secrets, and resolves to the names of those that changed. */
export async function acceptSecrets(database: Database, secrets: Secrets, logger: Logger): Promise<string[]> {
  const changed = await compareSecrets(database, secrets)
  if (changed.length === 0) return changed
  await database.transaction((transaction) => transaction.insert(fingerprintEntity, fingerprintsOf(secrets), 'replace'))
  for (const name of changed) logger.warn(`${name} has changed. If that is a mistake, put the earlier value back.`)
  return changed
}
