import { BadRequest, route, type Route } from '@notewarden/platform'
import { encryptedMessageSchema, storableText, successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { writeOnClocks } from '../clock/clock'
import type { SyncingContext } from '../context'
import { pageFields, pageQuerySchema } from '../paging/cursor'
import { MAX_MESSAGE_BODY_BYTES, ciphertextSchema, sendMessage, toMessage, type MessageRow } from './messages'
import { MESSAGES, deleteEntries, readPage } from './inbox'

export function messageRoutes(context: SyncingContext): Route[] {
  const { database } = context

  function list(path: string, summary: string, party: keyof MessageRow): Route {
    return route({
      method: 'GET',
      path,
      summary,
      access: 'read',
      query: pageQuerySchema,
      answer: z.object({ messages: z.array(encryptedMessageSchema), ...pageFields }),
      async handle({ caller, query, budget }) {
        const selection = { sql: `${party} = ?`, values: [caller.userUuid] }
        const { rows, cursor } = await readPage<MessageRow>(database, MESSAGES, selection, query.cursor, budget)
        return { messages: rows.map(toMessage), cursor }
      },
    })
  }

  return [
    route({
      method: 'POST',
      path: '/v1/messages',
      summary: 'Send an encrypted message to an account',
      access: 'write',
      maxBodyBytes: MAX_MESSAGE_BODY_BYTES,
      body: z.object({
        recipient_uuid: uuidSchema.toLowerCase(),
        encrypted_message: ciphertextSchema,
        replaceability_identifier: storableText(1000).nullish(),
      }),
      answer: z.object({ message: encryptedMessageSchema }),
      async handle({ caller, body }) {
        const draft = {
          ...body,
          sender_uuid: caller.userUuid,
          replaceability_identifier: body.replaceability_identifier || null,
        }
        return { message: toMessage(await writeOnClocks(context, (write) => sendMessage(write, draft))) }
      },
    }),
    list('/v1/messages', 'List the inbox', 'recipient_uuid'),
    list('/v1/messages/outbound', 'List the sent messages that are still pending', 'sender_uuid'),
    route({
      method: 'DELETE',
      path: '/v1/messages/inbound',
      summary: 'Empty the inbox',
      access: 'write',
      answer: successSchema,
      async handle({ caller }) {
        await deleteEntries(database, 'messages', { sql: 'recipient_uuid = ?', values: [caller.userUuid] })
        return { success: true as const }
      },
    }),
    route({
      method: 'DELETE',
      path: '/v1/messages/:messageUuid',
      summary: 'Delete a message that one has sent or received',
      access: 'write',
      params: z.object({ messageUuid: uuidSchema }),
      answer: successSchema,
      async handle({ caller: { userUuid }, params }) {
        const deleted = await database.transaction((transaction) =>
          transaction.run('DELETE FROM messages WHERE uuid = ? AND (sender_uuid = ? OR recipient_uuid = ?)', [
            params.messageUuid,
            userUuid,
            userUuid,
          ]),
        )
        if (deleted === 0) throw new BadRequest('There is no such message.')
        return { success: true as const }
      },
    }),
  ]
}
