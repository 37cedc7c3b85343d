import { MAIL_LANES, type EventPayloads } from '@notewarden/domain-events'
import { isMailAddress, type Context, type Transaction } from '@notewarden/platform'
import { spendMailQuota, type LimitedMail } from './mail-quota'

/** Queues nothing without a mail server, for a name that is no address, or beyond today's limit. */
export async function queueMail<Name extends LimitedMail>(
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
