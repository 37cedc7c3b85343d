import type { EventHandlers, MailEventName } from '@notewarden/domain-events'
import { nowMicros, type Context, type Reader, type Transaction } from '@notewarden/platform'
import { findUser, isConfirmed, type UserRow } from '../users/user-store'
import { describeDevice } from '../devices/describe-device'
import { confirmationPath } from './confirmation'
import { deliver, deliverFor } from './deliver'
import { queueMail } from './queue'
import { confirmationText, credentialsText, planInvitationText, signInText, signUpInvitationText } from './texts'

type NoticeHandlers = Pick<EventHandlers<'auth'>, Exclude<MailEventName, 'mail-backup-due'>>

async function hasMutedSignIns(reader: Reader, userUuid: string): Promise<boolean> {
  const statement = "SELECT uuid FROM settings WHERE user_uuid = ? AND name = 'MUTE_SIGN_IN_EMAILS' AND value = 'muted'"
  return (await reader.get(statement, [userUuid])) !== undefined
}

/** The caller holds the account's lock, and has just opened the session. */
export async function queueSignInNotice(context: Context, transaction: Transaction, user: UserRow): Promise<void> {
  if (context.settings.SMTP_URL === undefined || (await hasMutedSignIns(transaction, user.uuid))) return
  const session = await transaction.get<{ uuid: string }>(
    'SELECT uuid FROM sessions WHERE user_uuid = ? ORDER BY created_at DESC LIMIT 1',
    [user.uuid],
  )
  const to = user.normal_name
  const payload = { userUuid: user.uuid, at: nowMicros(), to, sessionUuid: session?.uuid ?? '' }
  await queueMail(context, transaction, user, 'signed-in', payload)
}

export function noticeHandlers(context: Context): NoticeHandlers {
  const { settings, database } = context
  return {
    async 'address-given'({ userUuid, at, to }) {
      const user = await findUser(database, userUuid)
      if (user?.normal_name !== to || isConfirmed(user)) return
      await deliverFor(context, userUuid, { to, ...confirmationText(settings, confirmationPath(context, user)) }, at)
    },
    async 'signed-in'({ userUuid, at, to, sessionUuid }) {
      // A session has no user agent when its account asks that none be kept.
      const statement = 'SELECT user_agent FROM sessions WHERE uuid = ?'
      const session = await database.get<{ user_agent: string | null }>(statement, [sessionUuid])
      const device = await describeDevice(session?.user_agent ?? null)
      await deliverFor(context, userUuid, { to, ...signInText(settings, at, device) }, at)
    },
    async 'credentials-changed'({ userUuid, at, to, change }) {
      await deliverFor(context, userUuid, { to, ...credentialsText(settings, at, change) }, at)
    },
    async 'plan-invited'({ userUuid, at, to, invitationUuid }) {
      const inviter = await findUser(database, userUuid)
      const statement = "SELECT uuid FROM plan_invitations WHERE uuid = ? AND status = 'sent'"
      // The mail holds the inviter's name, which may have changed since.
      if (inviter === undefined || !isConfirmed(inviter)) return
      if ((await database.get(statement, [invitationUuid])) === undefined) return
      await deliverFor(context, userUuid, { to, ...planInvitationText(settings, inviter.normal_name) }, at)
    },
    async 'sign-up-invited'({ email, expiresAt }) {
      // It may have been used, withdrawn or renewed meanwhile.
      const statement = 'SELECT expires_at FROM sign_up_invitations WHERE normal_name = ? AND expires_at = ?'
      if (expiresAt <= nowMicros() || (await database.get(statement, [email, expiresAt])) === undefined) return
      await deliver(context, { to: email, ...signUpInvitationText(settings, email, expiresAt) }, expiresAt)
    },
  }
}
