import { DAY, isMailAddress, nowMicros, type Context } from '@notewarden/platform'
import type { Mail } from '@notewarden/platform/mail'
import { findUser } from '../users/user-store'

const RETRIED_FOR = 3 * DAY
/** The operator may be on holiday. */
const KEPT_FOR_OPERATOR = 30 * DAY

export type Delivery = 'sent' | 'message-refused' | 'undeliverable'

/** For an account's mail, which may have waited since before the account was disabled. */
export async function deliverFor(context: Context, userUuid: string, mail: Mail, queuedAt: number): Promise<Delivery> {
  const user = await findUser(context.database, userUuid)
  return user?.disabled_at === null ? deliver(context, mail, queuedAt) : 'undeliverable'
}

/** Rejects only when another try can help, and the outbox then makes one. */
export async function deliver({ settings, logger }: Context, mail: Mail, queuedAt: number): Promise<Delivery> {
  if (settings.SMTP_URL === undefined || !isMailAddress(mail.to)) return 'undeliverable'
  const { MailNeedsOperator, MailRefused, sendMail } = await import('@notewarden/platform/mail')
  try {
    await sendMail(settings, mail)
    return 'sent'
  } catch (error) {
    const patience = error instanceof MailNeedsOperator ? KEPT_FOR_OPERATOR : RETRIED_FOR
    if (!(error instanceof MailRefused) && nowMicros() < queuedAt + patience) throw error
    logger.warn(`A mail is given up. ${(error as Error).message}`)
    return error instanceof MailRefused && error.what === 'message' ? 'message-refused' : 'undeliverable'
  }
}
