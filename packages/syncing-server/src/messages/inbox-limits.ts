import { BadRequest, allowedShare, type Amount, type FairShare, type Reader } from '@notewarden/platform'
import type { Inbox } from './inbox'

const SENDER_BYTES = 100_000_000
const INBOX_BYTES: FairShare = { total: 20_000_000, each: 10_000_000, eachWhenCrowded: 100_000 }
const INBOX_COUNT = { total: 4000, eachWhenCrowded: 20 }

type Sent = Amount & { sender_uuid: string }

async function fellowsOf(reader: Reader, userUuid: string): Promise<Set<string>> {
  const rows = await reader.all<{ user_uuid: string }>(
    `SELECT DISTINCT fellow.user_uuid FROM vault_members own
     JOIN vault_members fellow ON fellow.shared_vault_uuid = own.shared_vault_uuid WHERE own.user_uuid = ?`,
    [userUuid],
  )
  return new Set(rows.map(({ user_uuid }) => user_uuid))
}

function allowedBeside({ perPair }: Inbox, senders: readonly Sent[]): Amount {
  const total = (part: keyof Amount): number => senders.reduce((sum, sent) => sum + sent[part], 0)
  return {
    count: allowedShare({ ...INBOX_COUNT, each: perPair }, total('count')),
    bytes: allowedShare(INBOX_BYTES, total('bytes')),
  }
}

function exceeds({ count, bytes }: Amount, limit: Amount): boolean {
  return count > limit.count || bytes > limit.bytes
}

/** Runs after the insert. Strangers, and those who share a vault with the recipient, each have an inbox of their own. */
export async function refuseExcess(reader: Reader, inbox: Inbox, senderUuid: string, to: string): Promise<void> {
  const { table, recipient, what, perPair, perSender } = inbox
  const amount = 'COUNT(*) AS count, COALESCE(SUM(size), 0) AS bytes'
  const tooMany = (limit: Amount, where: string): BadRequest =>
    new BadRequest(
      `You can have ${limit.count} ${what} of ${limit.bytes / 1e6} MB pending ${where}. Take some back first.`,
    )
  const inAll = await reader.get<Amount>(`SELECT ${amount} FROM ${table} WHERE sender_uuid = ?`, [senderUuid])
  const ofSender = { count: perSender, bytes: SENDER_BYTES }
  if (inAll !== undefined && exceeds(inAll, ofSender)) throw tooMany(ofSender, 'in all')

  const statement = `SELECT sender_uuid, ${amount} FROM ${table} WHERE ${recipient} = ? GROUP BY sender_uuid`
  const senders = await reader.all<Sent>(statement, [to])
  const own = senders.find((sent) => sent.sender_uuid === senderUuid)
  if (own === undefined || !exceeds(own, allowedBeside(inbox, senders))) return
  const ofPair = { count: perPair, bytes: INBOX_BYTES.each }
  if (exceeds(own, ofPair)) throw tooMany(ofPair, 'for one account')

  const fellows = await fellowsOf(reader, to)
  const alike = senders.filter((sent) => fellows.has(sent.sender_uuid) === fellows.has(senderUuid))
  const allowed = allowedBeside(inbox, alike)
  if (!exceeds(own, allowed)) return
  if (allowed.count > 0 && allowed.bytes > 0) throw tooMany(allowed, 'for an account whose inbox is crowded')
  throw new BadRequest(
    `The recipient's inbox is full: it holds ${INBOX_COUNT.total} ${what} or ${INBOX_BYTES.total / 1e6} MB.`,
  )
}
