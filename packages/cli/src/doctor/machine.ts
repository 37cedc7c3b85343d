import { X509Certificate } from 'node:crypto'
import { certificateFiles, readCertificate, type Settings } from '@notewarden/platform'
import { commandName, readSettings } from '@notewarden/platform/installation'
import { refuseMissingFolders } from '@notewarden/platform/known-places'
import { findInstance, healthStatus } from '@notewarden/server/lifecycle'
import { owesBucketCopy, readBackupStatus } from '@notewarden/backup/status'
import { fail, ok, warn, type Finding } from './findings'

const DAY_MILLISECONDS = 86_400_000
const RENEW_WITHIN_DAYS = 14
const STALE_BACKUP_DAYS = 2

export function checkSettings(): Finding[] {
  try {
    const { warnings } = readSettings()
    return warnings.length === 0 ? [ok('Every value is valid.')] : warnings.map(warn)
  } catch (error) {
    return (error as Error).message.split('\n').map(fail)
  }
}

export async function checkServer({ DATA_DIR }: Settings): Promise<Finding> {
  const instance = findInstance(DATA_DIR)
  if (instance === undefined) return warn(`None runs on this data folder. Start it with "${commandName()} start".`)
  if (instance.url === undefined) return warn('It is still starting. Try again in a moment.')
  const isWhole = (instance.parts ?? []).every(({ state }) => state === 'running')
  return isWhole && (await healthStatus(instance.url)) === 200
    ? ok(`Healthy at ${instance.url}.`)
    : fail(`It is not healthy. See "${commandName()} status" and "${commandName()} logs".`)
}

export function judgeValidity({ validFrom, validTo }: { validFrom: string; validTo: string }): Finding {
  const daysLeft = (Date.parse(validTo) - Date.now()) / DAY_MILLISECONDS
  const lifeInDays = (Date.parse(validTo) - Date.parse(validFrom)) / DAY_MILLISECONDS
  if (daysLeft < 0) return fail(`It expired on ${validTo}. Renew it.`)
  if (Date.parse(validFrom) > Date.now()) return fail(`It is not valid before ${validFrom}. Check the clock.`)
  // A short-lived certificate is always close to its end.
  const isDue = daysLeft < Math.min(RENEW_WITHIN_DAYS, lifeInDays / 4)
  return isDue ? warn(`It expires on ${validTo}. Check its renewal.`) : ok(`Valid until ${validTo}.`)
}

export async function checkOwnCertificate(settings: Settings): Promise<Finding[]> {
  const files = certificateFiles(settings)
  return files === undefined ? [] : [judgeValidity(new X509Certificate((await readCertificate(files)).cert))]
}

export function checkBackups(settings: Settings): Finding {
  const { lastBackupAt, failure, backups } = readBackupStatus(settings)
  const advice = `Run "${commandName()} backup"${settings.SNAPSHOTS ? '' : ', or set SNAPSHOTS=true'}.`
  if (failure !== undefined) return fail(`The snapshot of ${failure.at} failed: ${failure.message}`)
  if (owesBucketCopy(settings)) {
    return warn(
      `The newest snapshot is not in the bucket yet. The server sends it, or run "${commandName()} backup --finish-copy".`,
    )
  }
  const newest = [lastBackupAt, backups[0]?.createdAt]
    .flatMap((time) => time ?? [])
    .sort()
    .at(-1)
  if (newest === undefined) return warn(`There is no backup yet. ${advice}`)
  const days = Math.floor((Date.now() - Date.parse(newest)) / DAY_MILLISECONDS)
  return days < STALE_BACKUP_DAYS ? ok(`The last is of ${newest}.`) : warn(`The last is ${days} days old. ${advice}`)
}

export function checkVerification(settings: Settings): Finding[] {
  const { verification, lacks } = readBackupStatus(settings)
  const findings = lacks === undefined ? [] : [ok(`About the last snapshot: ${lacks}`)]
  if (verification === undefined) return findings
  const { at, isWhole, summary, faults } = verification
  if (isWhole) return [...findings, ok(`Checked at ${at}: ${summary}`)]
  if (faults.length === 0) return [...findings, warn(`Tried at ${at}: ${summary} Run "${commandName()} verify".`)]
  const advice = `See "Damage" in docs/backups.md, then run "${commandName()} verify".`
  return [...findings, fail(`Checked at ${at}: ${summary} ${advice}`), ...faults.map(fail)]
}

export function checkKnownFolders(settings: Settings): Finding[] {
  refuseMissingFolders(settings)
  return []
}
