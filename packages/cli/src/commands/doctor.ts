import { loadSettings, type Database, type Settings } from '@notewarden/platform'
import { registrationNotice } from '../admin/registration-notice'
import { homeFolder } from '@notewarden/platform/installation'
import { Report, type Finding } from '../doctor/findings'
import {
  checkBackups,
  checkDisks,
  checkKnownFolders,
  checkOwnCertificate,
  checkServer,
  checkSettings,
  checkVerification,
} from '../doctor/machine'
import { checkPublicAddress, parseAddress } from '../doctor/public-address'
import {
  checkBackupBucket,
  checkClock,
  checkMail,
  checkRedis,
  checkRegistration,
  checkStore,
  examineDatabase,
  openExistingDatabase,
} from '../doctor/storage'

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
  await report.check('Clock', () => checkClock(usable))
  await report.check('File store', () => checkStore(settings, usable))
  await opened?.close()
}

export async function doctor(typedAddress: string | undefined): Promise<void> {
  const url = typedAddress === undefined ? undefined : parseAddress(typedAddress)
  const { settings } = loadSettings({ home: homeFolder(), environment: process.env, lenient: true })
  const report = new Report()
  await report.check('Settings', checkSettings)
  await report.check('Server', () => checkServer(settings))
  await report.check('Sign-up', () => checkRegistration(registrationNotice(settings)))
  await report.check('Certificate', () => checkOwnCertificate(settings))
  await report.check('Disk', () => checkKnownFolders(settings))
  await report.check('Disk', () => checkDisks(settings))
  await checkData(report, settings)
  await report.check('Redis', () => checkRedis(settings))
  await report.check('Mail', () => checkMail(settings))
  await report.check('Backups', () => checkBackups(settings))
  await report.check('Backups', () => checkVerification(settings))
  await report.check('Backups', () => checkBackupBucket(settings))
  if (url !== undefined) await checkPublicAddress(report, settings, url)

  console.log(`\nFailures: ${report.counts.FAIL}. Warnings: ${report.counts.warn}.`)
  if (url === undefined) console.log('Add the public address to this command to try it as an app would.')
  if (report.counts.FAIL > 0) process.exitCode = 1
  // A check that got no answer still holds its connection.
  setTimeout(() => process.exit(), EXIT_GRACE_MILLISECONDS).unref()
}
