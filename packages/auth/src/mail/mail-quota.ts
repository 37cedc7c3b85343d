import { domainToASCII } from 'node:url'
import type { MailEventName } from '@notewarden/domain-events'
import { DAY, nowMicros, sha256Hex, type Entity, type Reader, type Transaction } from '@notewarden/platform'

/** `backup-part` counts the mails of all backups, and `mail-backup-due` the backups that begin. */
const DAILY_LIMITS = {
  'address-given': { perMailbox: 3, perAccount: 3 },
  'backup-part': { perMailbox: 30, perAccount: 30 },
  'credentials-changed': { perMailbox: 5, perAccount: 5 },
  'mail-backup-due': { perMailbox: 3, perAccount: 3 },
  'plan-invited': { perMailbox: 3, perAccount: 10 },
  'signed-in': { perMailbox: 20, perAccount: 20 },
} satisfies Partial<Record<MailEventName | 'backup-part', unknown>>

type Allowance = keyof typeof DAILY_LIMITS
export type LimitedMail = Allowance & MailEventName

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

export function endOfToday(): number {
  return (Math.floor(nowMicros() / DAY) + 1) * DAY
}

function countersOf(kind: Allowance, userUuid: string, address: string): { id: string; limit: number }[] {
  const today = Math.floor(nowMicros() / DAY)
  const { perAccount, perMailbox } = DAILY_LIMITS[kind]
  return [
    { id: sha256Hex(`${today} ${kind} ${userUuid}`), limit: perAccount },
    { id: sha256Hex(`${today} ${kind} ${mailboxOf(address)}`), limit: perMailbox },
  ]
}

export async function hasMailQuota(
  reader: Reader,
  kind: Allowance,
  userUuid: string,
  address: string,
): Promise<boolean> {
  for (const { id, limit } of countersOf(kind, userUuid, address)) {
    if (await reader.get('SELECT id FROM mail_allowances WHERE id = ? AND used >= ?', [id, limit])) return false
  }
  return true
}

/** Counts one mail. False when today's limit is reached. */
export async function spendMailQuota(
  transaction: Transaction,
  kind: Allowance,
  userUuid: string,
  address: string,
): Promise<boolean> {
  for (const { id, limit } of countersOf(kind, userUuid, address)) {
    await transaction.insert(mailQuotaEntity, [{ id, used: 0, ends_at: endOfToday() }], 'keep')
    const statement = 'UPDATE mail_allowances SET used = used + 1 WHERE id = ? AND used < ?'
    if ((await transaction.run(statement, [id, limit])) === 0) return false
  }
  return true
}

export async function removeEndedMailQuotas(transaction: Transaction): Promise<void> {
  await transaction.run('DELETE FROM mail_allowances WHERE ends_at < ?', [nowMicros()])
}
