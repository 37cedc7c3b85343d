import { loadSettings, type Database, type Settings } from '@notewarden/platform'
import { homeFolder } from '@notewarden/platform/installation'
import { checkClock } from '../doctor/clock'
import { examineDatabase, openExistingDatabase } from '../doctor/database'
import { checkDisks, checkLocks } from '../doctor/disks'
import { checkBucket, checkStore } from '../doctor/file-store'
import { Report, type Finding } from '../doctor/findings'
import {
  checkBackups,
  checkKnownFolders,
  checkOwnCertificate,
  checkServer,
  checkSettings,
  checkVerification,
} from '../doctor/machine'
import { checkMail, checkWaitingMail } from '../doctor/mail'
import { checkCluster } from '../doctor/galera'
import { checkMysql, checkReplica, checkWriting } from '../doctor/mysql'
import { checkOffsiteState, checkOffsiteTarget } from '../doctor/offsite'
import { checkKeptCertificate } from '../doctor/own-certificate'
import { checkPublicAddress, parseAddress } from '../doctor/public-address'
import { checkRedis } from '../doctor/redis'
import { checkSignUp } from '../doctor/sign-up'

export interface DoctorOptions {
  mailTo?: string
}

const DATABASE_TIMEOUT_SECONDS = 600
const EXIT_GRACE_MILLISECONDS = 500

async function checkData(report: Report, settings: Settings): Promise<void> {
  let opened: Database | undefined
  let usable: Database | undefined
  const checkDatabase = async (): Promise<Finding> => {
    opened = await openExistingDatabase(settings)
    const { finding, isCurrent } = await examineDatabase(settings, opened)
    if (isCurrent) usable = opened
    return finding
  }
  await report.check('Database', checkDatabase, DATABASE_TIMEOUT_SECONDS)
  await report.check('Database', () => checkMysql(settings, opened))
  await report.check('Database', () => checkWriting(usable))
  await report.check('Cluster', () => checkCluster(settings))
  await report.check('Replica', () => checkReplica(settings, usable))
  await report.check('Clock', () => checkClock(usable))
  await report.check('Sign-up', () => checkSignUp(settings, usable))
  if (await report.check('File store', () => checkBucket(settings, settings.S3_BUCKET_NAME))) {
    await report.check('File store', () => checkStore(settings, usable))
  }
  await report.check('Mail', () => checkWaitingMail(usable))
  await opened?.close()
}

export async function doctor(typedAddress: string | undefined, { mailTo }: DoctorOptions = {}): Promise<void> {
  const url = typedAddress === undefined ? undefined : parseAddress(typedAddress)
  const { settings } = loadSettings({ home: homeFolder(), environment: process.env, lenient: true })
  const report = new Report()
  await report.check('Settings', checkSettings)
  await report.check('Server', () => checkServer(settings))
  await report.check('Certificate', () => checkOwnCertificate(settings))
  await report.check('Certificate', () => checkKeptCertificate(settings))
  await report.check('Disk', () => checkKnownFolders(settings))
  await report.check('Disk', () => checkDisks(settings))
  await report.check('Disk', () => checkLocks(settings))
  await checkData(report, settings)
  await report.check('Redis', () => checkRedis(settings))
  await report.check('Mail', () => checkMail(settings, mailTo))
  await report.check('Backups', () => checkBackups(settings))
  await report.check('Backups', () => checkVerification(settings))
  await report.check('Backups', () => checkBucket(settings, settings.S3_BACKUP_BUCKET_NAME))
  await report.check('Off-site', () => checkOffsiteState(settings))
  await report.check('Off-site', () => checkOffsiteTarget(settings))
  if (url !== undefined) await checkPublicAddress(report, settings, url)

  console.log(`\nFailures: ${report.counts.FAIL}. Warnings: ${report.counts.warn}.`)
  if (url === undefined) console.log('Add the public address to this command to try it as an app would.')
  if (report.counts.FAIL > 0) process.exitCode = 1
  // A check that got no answer still holds its connection.
  setTimeout(() => process.exit(), EXIT_GRACE_MILLISECONDS).unref()
}
