// A disk that is not mounted looks like a first start. The difference is that we have seen data there before.
import { existsSync, opendirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { sqlitePath } from '../database/data-source'
import { describeMysqlPlace, mysqlPlaces } from '../database/mysql-target'
import { commandName } from '../installation'
import { OperatorError, errorCode } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { uploadsFolder } from '../settings/folders'
import { SECRET_NAMES } from '../settings/secrets'
import { changeKnownPlaces, readKnownPlaces, type KnownPlaces } from './record'

function secretsFolder({ DATA_DIR }: Settings): string {
  return join(DATA_DIR, 'secrets')
}

/** One for each node of a cluster, so that it stays known when the list is reordered or a node is replaced. */
function databasePlaces(settings: Settings): string[] {
  const { DB_TYPE, DB_DATABASE, DB_HOST, DB_PORT } = settings
  if (DB_TYPE === 'sqlite') return [`database ${sqlitePath(settings)}`]
  return DB_HOST.split(',').flatMap((host) =>
    host.trim() === '' ? [] : `database ${DB_DATABASE} at ${host.trim()}:${DB_PORT}`,
  )
}

function isDatabaseKnown(settings: Settings): boolean {
  const known = readKnownPlaces()
  return databasePlaces(settings).some((place) => known[place] !== undefined)
}

function describeDatabase(settings: Settings): string {
  const { DB_TYPE, DB_DATABASE, DB_HOST, DB_PORT } = settings
  if (DB_TYPE === 'sqlite') return sqlitePath(settings)
  return `${DB_DATABASE} at ${mysqlPlaces(DB_HOST, DB_PORT).map(describeMysqlPlace).join(', ')}`
}

function placesOf(settings: Settings): Record<'secrets' | 'uploads' | 'backups', string> {
  return {
    secrets: `secrets ${secretsFolder(settings)}`,
    uploads: `uploads ${uploadsFolder(settings)}`,
    backups: `backups ${settings.BACKUP_DIR}`,
  }
}

/** A folder that cannot be read is another fault, with a message of its own. */
function isEmptyOrMissing(path: string): boolean {
  try {
    const folder = opendirSync(path)
    let entry = folder.readSync()
    if (entry?.name === 'lost+found') entry = folder.readSync()
    folder.closeSync()
    return entry === null
  } catch (error) {
    return errorCode(error) === 'ENOENT'
  }
}

function isMissingFile(path: string): boolean {
  try {
    return statSync(path).size === 0
  } catch (error) {
    return errorCode(error) === 'ENOENT'
  }
}

function missing(what: string, remedy = 'Mount its disk'): OperatorError {
  const command = commandName()
  return new OperatorError(
    `This installation had data, but ${what}. ${remedy}, or bring it back with "${command} restore FILE". To go on without it on purpose, run "${command} accept-missing-data".`,
  )
}

/** A home folder that cannot be written, or a full disk, is no reason not to serve. */
function tryToRemember(places: KnownPlaces): boolean {
  try {
    changeKnownPlaces(places)
    return true
  } catch {
    return false
  }
}

/** The default folder lies in the data folder, and is missing only if someone has tidied up. */
export function isBackupFolderMissing(settings: Settings): boolean {
  const { BACKUP_DIR } = settings
  return BACKUP_DIR !== undefined && placesOf(settings).backups in readKnownPlaces() && isEmptyOrMissing(BACKUP_DIR)
}

export function refuseMissingBackupFolder(settings: Settings): void {
  if (isBackupFolderMissing(settings)) throw missing(`its backups are missing from ${settings.BACKUP_DIR}`)
}

export function rememberBackupFolder(settings: Settings): void {
  if (settings.BACKUP_DIR === undefined || isEmptyOrMissing(settings.BACKUP_DIR)) return
  tryToRemember({ [placesOf(settings).backups]: { seenAt: Date.now() } })
}

/** Comes before anything is created, which would hide that it was missing. */
export function refuseMissingFolders(settings: Settings): void {
  const known = readKnownPlaces()
  const places = placesOf(settings)
  if (settings.DB_TYPE === 'sqlite' && isDatabaseKnown(settings) && isMissingFile(sqlitePath(settings))) {
    throw missing(`its database ${sqlitePath(settings)} is missing`)
  }
  const needsSecrets = SECRET_NAMES.some((name) => settings[name] === undefined)
  if (needsSecrets && known[places.secrets] && isEmptyOrMissing(secretsFolder(settings))) {
    throw missing(`its secrets are missing from ${secretsFolder(settings)}`)
  }
  const usesFolder = settings.S3_BUCKET_NAME === undefined
  if (
    usesFolder &&
    settings.FILE_UPLOAD_PATH !== undefined &&
    known[places.uploads] &&
    !existsSync(settings.FILE_UPLOAD_PATH)
  ) {
    throw missing(`its folder for attachments, ${settings.FILE_UPLOAD_PATH}, is missing`)
  }
  refuseMissingBackupFolder(settings)
}

/** For a database that has turned out to have no tables. */
export function refuseEmptiedDatabase(settings: Settings): void {
  if (!isDatabaseKnown(settings)) return
  throw missing(`its database ${describeDatabase(settings)} is empty`, "Check the database's disk or volume")
}

/** `newestFileAt` is when the database's newest file was stored, in milliseconds. */
export async function refuseEmptiedUploads(
  settings: Settings,
  newestFileAt: () => Promise<number | undefined>,
): Promise<void> {
  const known = readKnownPlaces()[placesOf(settings).uploads]
  const folder = uploadsFolder(settings)
  if (settings.S3_BUCKET_NAME !== undefined || known === undefined || !isEmptyOrMissing(folder)) return
  const storedAt = await newestFileAt()
  // A first upload may have come meanwhile, on another part.
  if (storedAt === undefined || !isEmptyOrMissing(folder)) return
  if (!known.wasEmpty || storedAt > known.seenAt) throw missing(`its attachments are missing from ${folder}`)
}

/** Returns false if the record cannot be written. */
export function rememberPlaces(settings: Settings): boolean {
  const places = placesOf(settings)
  const seen = { seenAt: Date.now() }
  const changes: KnownPlaces = Object.fromEntries(databasePlaces(settings).map((place) => [place, seen]))
  if (!isEmptyOrMissing(secretsFolder(settings))) changes[places.secrets] = seen
  if (settings.S3_BUCKET_NAME === undefined && existsSync(uploadsFolder(settings))) {
    changes[places.uploads] = { ...seen, wasEmpty: isEmptyOrMissing(uploadsFolder(settings)) }
  }
  rememberBackupFolder(settings)
  return tryToRemember(changes)
}

/** Whatever is there at the next start counts as the installation's data. */
export function forgetPlaces(settings: Settings): void {
  const known = readKnownPlaces()
  const places = [...databasePlaces(settings), ...Object.values(placesOf(settings))].filter(
    (place) => known[place] !== undefined,
  )
  if (places.length > 0) changeKnownPlaces(Object.fromEntries(places.map((place) => [place, undefined])))
}
