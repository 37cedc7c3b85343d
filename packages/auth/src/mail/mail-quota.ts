import { domainToASCII } from 'node:url'
import type { MailEventName } from '@notewarden/domain-events'
import { DAY, nowMicros, sha256Hex, type Entity, type Transaction } from '@notewarden/platform'

/** Nobody proves that a name is their address, so each kind of mail has a daily limit. */
const DAILY_LIMITS = {
  'credentials-changed': { perMailbox: 5, perAccount: 5 },
  'mail-backup-due': { perMailbox: 3, perAccount: 3 },
  'plan-invited': { perMailbox: 3, perAccount: 10 },
  'signed-in': { perMailbox: 20, perAccount: 20 },
} satisfies Partial<Record<MailEventName, unknown>>

export type LimitedMail = keyof typeof DAILY_LIMITS

export interface MailQuotaRow {
  /** A digest, so that the row can outlast an account without naming it. */
  id: string
  used: number
  ends_at: number
}

export const mailQuotaEntity: Entity<MailQuotaRow> = {
  table: 'mail_allowances',
  primaryKey: ['id'],
  columns: { id: 'name', used: 'integer', ends_at: 'integer' },
}

/** Providers deliver a.b+tag@host to ab@host. */
function mailboxOf(address: string): string {
  const [local = '', domain = ''] = address.toLowerCase().split('@')
  return `${local.replace(/\+.*|\./g, '')}@${domainToASCII(domain)}`
}

async function spend(transaction: Transaction, key: string, limit: number): Promise<boolean> {
  const today = Math.floor(nowMicros() / DAY)
  const id = sha256Hex(`${today} ${key}`)
  await transaction.insert(mailQuotaEntity, [{ id, used: 0, ends_at: (today + 1) * DAY }], 'keep')
  return (
    (await transaction.run('UPDATE mail_allowances SET used = used + 1 WHERE id = ? AND used < ?', [id, limit])) > 0
  )
}

/** Counts one mail. False when today's limit is reached. */
export async function spendMailQuota(
  transaction: Transaction,
  kind: LimitedMail,
  userUuid: string,
  address: string,
): Promise<boolean> {
  const { perAccount, perMailbox } = DAILY_LIMITS[kind]
  return (
    (await spend(transaction, `${kind} ${userUuid}`, perAccount)) &&
    spend(transaction, `${kind} ${mailboxOf(address)}`, perMailbox)
  )
}

export async function removeEndedMailQuotas(transaction: Transaction): Promise<void> {
  await transaction.run('DELETE FROM mail_allowances WHERE ends_at < ?', [nowMicros()])
}
