import { BadRequest, type Entity, type Transaction } from '@notewarden/platform'
import { storableText, type EncryptedMessage } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { RECORD_COLUMNS, newRecord, toWireRecord, type RecordRow } from '../clock/records'

export const MAX_MESSAGE_BODY_BYTES = 1024 * 1024
export const ciphertextSchema = storableText(500_000).min(1)

// Per sender, so that nobody can fill an inbox against the others.
const PENDING_PER_PAIR = { messages: 1000, bytes: 10_000_000 }
const PENDING_PER_SENDER = { messages: 10_000, bytes: 100_000_000 }

export interface MessageRow extends RecordRow {
  recipient_uuid: string
  sender_uuid: string
  size: number
  replaceability_identifier: string | null
  encrypted_message: string
}

export const messageEntity: Entity<MessageRow> = {
  table: 'messages',
  primaryKey: ['uuid'],
  columns: {
    ...RECORD_COLUMNS,
    recipient_uuid: 'uuid',
    sender_uuid: 'uuid',
    size: 'integer',
    replaceability_identifier: 'text?',
    encrypted_message: 'text',
  },
}

export function toMessage(row: MessageRow): EncryptedMessage {
  const { recipient_uuid, sender_uuid, encrypted_message, replaceability_identifier } = row
  return { ...toWireRecord(row), recipient_uuid, sender_uuid, encrypted_message, replaceability_identifier }
}

async function refuseExcess(transaction: Transaction, { sender_uuid, recipient_uuid }: MessageRow): Promise<void> {
  const total = 'SELECT COUNT(*) AS messages, SUM(size) AS bytes FROM messages WHERE sender_uuid = ?'
  for (const [limit, statement, values] of [
    [PENDING_PER_SENDER, total, [sender_uuid]],
    [PENDING_PER_PAIR, `${total} AND recipient_uuid = ?`, [sender_uuid, recipient_uuid]],
  ] as const) {
    const pending = await transaction.get<typeof limit>(statement, values)
    if (pending !== undefined && (pending.messages > limit.messages || pending.bytes > limit.bytes)) {
      throw new BadRequest('Too many of your messages have not been picked up. Delete some first.')
    }
  }
}

export async function sendMessage(
  { transaction, clocks, push }: ClockedWrite,
  draft: Omit<MessageRow, keyof RecordRow | 'size'>,
): Promise<MessageRow> {
  const { sender_uuid, recipient_uuid, replaceability_identifier } = draft
  // The apps handle messages in the order of their times, and the sender's clock makes those rise.
  await clocks.lockCaller(sender_uuid, [recipient_uuid])
  if (replaceability_identifier) {
    const replaced = [sender_uuid, recipient_uuid, replaceability_identifier]
    await transaction.run(
      'DELETE FROM messages WHERE sender_uuid = ? AND recipient_uuid = ? AND replaceability_identifier = ?',
      replaced,
    )
  }
  const message = { ...draft, ...newRecord(clocks), size: Buffer.byteLength(draft.encrypted_message) }
  await transaction.insert(messageEntity, [message])
  await refuseExcess(transaction, message)
  push([recipient_uuid], { type: 'MESSAGE_SENT_TO_USER', payload: { message: toMessage(message) } })
  return message
}
