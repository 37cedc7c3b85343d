import { wireBytes, type Entity } from '@notewarden/platform'
import { storableText, type EncryptedMessage } from '@notewarden/protocol'
import type { ClockedWrite } from '../clock/clock'
import { RECORD_COLUMNS, newRecord, toWireRecord, type RecordRow } from '../clock/records'
import { MESSAGES } from './inbox'
import { refuseExcess } from './inbox-limits'

export const MAX_MESSAGE_BODY_BYTES = 1024 * 1024
export const ciphertextSchema = storableText(500_000).min(1)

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
  const size = wireBytes(draft.encrypted_message) + wireBytes(replaceability_identifier ?? '')
  const message = { ...draft, ...newRecord(clocks), size }
  await transaction.insert(messageEntity, [message])
  await refuseExcess(transaction, MESSAGES, sender_uuid, recipient_uuid)
  push([recipient_uuid], { type: 'MESSAGE_SENT_TO_USER', payload: { message: toMessage(message) } })
  return message
}
