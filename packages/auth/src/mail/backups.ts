import type { EventHandler } from '@notewarden/domain-events'
import { Postponed, nowMicros, toIsoMillis, type Context, type Reader } from '@notewarden/platform'
import type { Mail } from '@notewarden/platform/mail'
import { findUser, isConfirmed, keyParamsOf } from '../users/user-store'
import { MAY_TAKE, wantsBackups, type MailBackupRow } from './backup-schedule'
import { deliverFor, type Delivery } from './deliver'
import { endOfToday, hasMailQuota, spendMailQuota } from './mail-quota'
import { backupText, backupTooLargeText } from './texts'

const MAX_PARTS = 100

/** What auth needs of the syncing server's tables. */
export interface ItemExport {
  /** The keys, and the items after a place, as a JSON array of about `maxBytes`. `next` is null after the last. */
  exportPart(
    reader: Reader,
    userUuid: string,
    after: string | null,
    maxBytes: number,
  ): Promise<{ itemsJson: string; next: string | null } | 'too-large'>
}

/** Holds one part in memory at a time, and notes each as sent, so that a retry goes on from there. */
export function mailBackupHandler(context: Context, items: ItemExport): EventHandler<'mail-backup-due'> {
  const { settings, database } = context
  return async ({ userUuid, at, to }) => {
    const awaitAllowance = async (): Promise<void> => {
      if (!(await hasMailQuota(database, 'backup-part', userUuid, to))) throw new Postponed(endOfToday() - nowMicros())
    }
    // Counted afterwards, so that a mail server which is down does not use up the day's allowance.
    const send = async (mail: Omit<Mail, 'to'>): Promise<Delivery> => {
      const delivery = await deliverFor(context, userUuid, { ...mail, to }, at + MAY_TAKE)
      await database.transaction((transaction) => spendMailQuota(transaction, 'backup-part', userUuid, to))
      return delivery
    }
    const noteProgress = (partsSent: number, next: string | null): Promise<unknown> =>
      database.transaction((transaction) =>
        transaction.run(
          'UPDATE mail_backups SET parts_sent = ?, resume_after = ? WHERE user_uuid = ? AND queued_at = ?',
          [partsSent, next, userUuid, at],
        ),
      )
    let hasReported = false
    const reportFailure = async (): Promise<void> => {
      if (hasReported || !(await hasMailQuota(database, 'backup-part', userUuid, to))) return
      hasReported = true
      await send(backupTooLargeText(settings))
    }
    const giveUp = async (): Promise<void> => {
      await reportFailure()
      await noteProgress(MAX_PARTS, null)
    }

    while (settings.SMTP_URL !== undefined && (await wantsBackups(database, userUuid))) {
      const user = await findUser(database, userUuid)
      const statement = 'SELECT * FROM mail_backups WHERE user_uuid = ? AND queued_at = ?'
      const sent = await database.get<MailBackupRow>(statement, [userUuid, at])
      if (user?.normal_name !== to || !isConfirmed(user) || sent === undefined) return
      if (sent.parts_sent > 0 && sent.resume_after === null) return
      await awaitAllowance()
      if (sent.parts_sent >= MAX_PARTS) return giveUp()

      const keyParams = keyParamsOf(user)
      const head = `{"version":${JSON.stringify(keyParams.version)},"keyParams":${JSON.stringify(keyParams)},"items":`
      const room = settings.EMAIL_ATTACHMENT_MAX_BYTE_SIZE - Buffer.byteLength(`${head}}`)
      const part = await items.exportPart(database, userUuid, sent.resume_after, room)
      if (part === 'too-large') return giveUp()

      const number = sent.parts_sent + 1
      const isLast = part.next === null
      const filename = `notes-backup-${toIsoMillis(at).slice(0, 10)}${isLast && number === 1 ? '' : `-part-${number}`}.txt`
      const attachment = { filename, content: `${head}${part.itemsJson}}` }
      const delivery = await send({ ...backupText(settings, at, number, isLast), attachment })
      // One huge note that is refused must not cost the parts after it.
      if (delivery === 'message-refused') await reportFailure()
      await noteProgress(number, delivery === 'undeliverable' ? null : part.next)
    }
  }
}
