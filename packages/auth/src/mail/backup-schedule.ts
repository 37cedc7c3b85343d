import { DAY, MINUTE, isMailAddress, nowMicros } from '@notewarden/platform'
import type { Context, Entity, Job, Reader, Transaction } from '@notewarden/platform'
import { findUser, type UserRow } from '../users/user-store'
import { removeEndedMailQuotas } from './mail-quota'
import { dropQueuedMail, queueMail } from './queue'

const FREQUENCY = 'EMAIL_BACKUP_FREQUENCY'
/** A backup of many parts goes out over several days, and the next one waits for it. */
export const MAY_TAKE = 5 * DAY

/** An account's latest backup, and how far it has been sent. */
export interface MailBackupRow {
  user_uuid: string
  queued_at: number
  parts_sent: number
  /** Where the next part begins. */
  resume_after: string | null
}

export const mailBackupEntity: Entity<MailBackupRow> = {
  table: 'mail_backups',
  primaryKey: ['user_uuid'],
  columns: { user_uuid: 'uuid', queued_at: 'integer', parts_sent: 'integer', resume_after: 'text?' },
}

export async function wantsBackups(reader: Reader, userUuid: string): Promise<boolean> {
  const statement = "SELECT uuid FROM settings WHERE user_uuid = ? AND name = ? AND value IN ('daily', 'weekly')"
  return (await reader.get(statement, [userUuid, FREQUENCY])) !== undefined
}

/** Takes the place of one that still waits. The caller holds the account's lock. */
export async function queueBackup(context: Context, transaction: Transaction, user: UserRow): Promise<void> {
  const userUuid = user.uuid
  const at = nowMicros()
  const to = user.normal_name
  const dropEarlier = (): Promise<void> => dropQueuedMail(transaction, userUuid, ['mail-backup-due'])
  if (!(await queueMail(context, transaction, user, 'mail-backup-due', { userUuid, at, to }, dropEarlier))) return
  const row = { user_uuid: userUuid, queued_at: at, parts_sent: 0, resume_after: null }
  await transaction.insert(mailBackupEntity, [row], 'replace')
}

async function queueDueBackups(context: Context): Promise<void> {
  const { database, settings } = context
  await database.transaction(removeEndedMailQuotas)
  if (settings.SMTP_URL === undefined) return
  const due = await database.all<Pick<UserRow, 'uuid' | 'normal_name'>>(
    `SELECT u.uuid, u.normal_name FROM settings s JOIN users u ON u.uuid = s.user_uuid
     LEFT JOIN mail_backups b ON b.user_uuid = u.uuid WHERE s.name = ?
     AND u.disabled_at IS NULL AND COALESCE(u.confirmation, '') <> 'sent' AND (b.resume_after IS NULL OR b.queued_at <= ?)
     AND (s.value = 'daily' AND COALESCE(b.queued_at, 0) <= ? OR s.value = 'weekly' AND COALESCE(b.queued_at, 0) <= ?)`,
    [FREQUENCY, nowMicros() - MAY_TAKE, nowMicros() - DAY, nowMicros() - 7 * DAY],
  )
  for (const { uuid } of due.filter(({ normal_name }) => isMailAddress(normal_name))) {
    await database.transaction(async (transaction) => {
      const user = await findUser(transaction, uuid, transaction.forUpdate)
      if (user !== undefined) await queueBackup(context, transaction, user)
    })
  }
}

export function mailBackupJob(context: Context): Job {
  return { name: 'queue-mail-backups', every: 5 * MINUTE, run: () => queueDueBackups(context) }
}
