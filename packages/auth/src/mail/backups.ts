import type { EventHandler } from '@notewarden/domain-events'
import { toIsoMillis, type Context, type Reader } from '@notewarden/platform'
import { findUser, keyParamsOf } from '../users/user-store'
import { wantsBackups, type MailBackupRow } from './backup-schedule'
import { deliver } from './deliver'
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
    let report: Promise<unknown> | undefined
    const reportFailure = async (): Promise<void> => {
      report ??= deliver(context, { to, ...backupTooLargeText(settings) }, at)
      await report
    }

    while (settings.SMTP_URL !== undefined && (await wantsBackups(database, userUuid))) {
      const user = await findUser(database, userUuid)
      const statement = 'SELECT * FROM mail_backups WHERE user_uuid = ? AND queued_at = ?'
      const sent = await database.get<MailBackupRow>(statement, [userUuid, at])
      if (user?.normal_name !== to || sent === undefined) return
      if (sent.parts_sent > 0 && sent.resume_after === null) return
      if (sent.parts_sent >= MAX_PARTS) return reportFailure()

      const keyParams = keyParamsOf(user)
      const head = `{"version":${JSON.stringify(keyParams.version)},"keyParams":${JSON.stringify(keyParams)},"items":`
      const room = settings.EMAIL_ATTACHMENT_MAX_BYTE_SIZE - Buffer.byteLength(`${head}}`)
      const part = await items.exportPart(database, userUuid, sent.resume_after, room)
      if (part === 'too-large') return reportFailure()

      const number = sent.parts_sent + 1
      const isLast = part.next === null
      const filename = `notes-backup-${toIsoMillis(at).slice(0, 10)}${isLast && number === 1 ? '' : `-part-${number}`}.txt`
      const attachment = { filename, content: `${head}${part.itemsJson}}` }
      const delivery = await deliver(context, { to, ...backupText(settings, at, number, isLast), attachment }, at)
      if (delivery === 'undeliverable') return
      // One huge note that is refused must not cost the parts after it.
      if (delivery === 'message-refused') await reportFailure()
      await database.transaction((transaction) =>
        transaction.run(
          'UPDATE mail_backups SET parts_sent = ?, resume_after = ? WHERE user_uuid = ? AND queued_at = ?',
          [number, part.next, userUuid, at],
        ),
      )
    }
  }
}
