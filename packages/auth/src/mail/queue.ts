import { MAIL_LANES, type EventPayloads } from '@notewarden/domain-events'
import { isMailAddress, nowMicros, type Context, type Transaction } from '@notewarden/platform'
import { isConfirmed, updateUser, type UserRow } from '../users/user-store'
import { spendMailQuota, type LimitedMail } from './mail-quota'

async function queueWithinLimit<Name extends LimitedMail>(
  { settings, events }: Context,
  transaction: Transaction,
  to: string,
  name: Name,
  payload: EventPayloads[Name],
  beforeQueuing?: () => Promise<void>,
): Promise<boolean> {
  if (settings.SMTP_URL === undefined || !isMailAddress(to)) return false
  if (!(await spendMailQuota(transaction, name, payload.userUuid, to))) return false
  await beforeQueuing?.()
  await events.publish(transaction, name, payload)
  return true
}

/** Once for each address. If it cannot go out now, it does in place of the next mail that the account would get. */
export async function askToConfirm(context: Context, transaction: Transaction, user: UserRow): Promise<void> {
  if (user.confirmation !== 'due') return
  const to = user.normal_name
  if (await queueWithinLimit(context, transaction, to, 'address-given', { userUuid: user.uuid, at: nowMicros(), to })) {
    await updateUser(transaction, user.uuid, { confirmation: 'sent' })
  }
}

/**
 * Every mail that an account causes comes through here, under its lock. Nothing is queued without a mail server, for a
 * name that is no address, beyond today's limit, or from an account that is disabled or has not confirmed its address.
 */
export async function queueMail<Name extends LimitedMail>(
  context: Context,
  transaction: Transaction,
  user: UserRow,
  name: Name,
  payload: EventPayloads[Name],
  beforeQueuing?: () => Promise<void>,
): Promise<boolean> {
  if (user.disabled_at !== null) return false
  if (isConfirmed(user)) return queueWithinLimit(context, transaction, payload.to, name, payload, beforeQueuing)
  await askToConfirm(context, transaction, user)
  return false
}

/** Removes the waiting mail whose payload holds this uuid or name. */
export async function dropQueuedMail(
  transaction: Transaction,
  mentioned: string,
  names: readonly string[] = Object.keys(MAIL_LANES),
): Promise<void> {
  // Read first: on MySQL, a DELETE that searches would lock the whole outbox.
  const rows = await transaction.all<{ id: string }>(
    "SELECT id FROM outbox WHERE service = 'auth' AND name IN (?) AND INSTR(payload, ?) > 0",
    [names, JSON.stringify(mentioned)],
  )
  if (rows.length > 0) await transaction.run('DELETE FROM outbox WHERE id IN (?)', [rows.map(({ id }) => id)])
}
