import { route, type Caller, type Route } from '@notewarden/platform'
import { inviteSchema, permissionSchema, successSchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { succeedOnClocks, writeOnClocks } from '../clock/clock'
import type { SyncingContext } from '../context'
import { MAX_MESSAGE_BODY_BYTES, ciphertextSchema } from '../messages/messages'
import { cancelInvites, selectionOf, toInvite, type InviteFilter, type InviteRow } from '../members/invite-store'
import { INVITES, readPage } from '../messages/inbox'
import { pageFields, pageQuerySchema } from '../paging/cursor'
import { acceptInvite, declineInvite, sendInvite, updateInvite } from './invites'

const BASE = '/v1/shared-vaults'
const ONE = `${BASE}/:vaultUuid/invites/:inviteUuid`

const inviteParams = z.object({ inviteUuid: uuidSchema })
const oneInviteSchema = z.object({ invite: inviteSchema })

interface Selection {
  listPath: string
  cancelPath: string
  which: string
  filter: (caller: Caller, vaultUuid: string) => InviteFilter
}

const SELECTIONS: Selection[] = [
  {
    listPath: 'invites',
    cancelPath: 'invites/inbound',
    which: 'received',
    filter: ({ userUuid }) => ({ user_uuid: userUuid }),
  },
  {
    listPath: 'invites/outbound',
    cancelPath: 'invites/outbound',
    which: 'sent',
    filter: ({ userUuid }) => ({ sender_uuid: userUuid }),
  },
  {
    listPath: ':vaultUuid/invites',
    cancelPath: ':vaultUuid/invites',
    which: 'sent for one vault',
    filter: ({ userUuid }, vaultUuid) => ({ sender_uuid: userUuid, shared_vault_uuid: vaultUuid }),
  },
]

function listAndCancel(context: SyncingContext, { listPath, cancelPath, which, filter }: Selection): Route[] {
  const params = z.object({ vaultUuid: z.string().default('') })
  return [
    route({
      method: 'GET',
      path: `${BASE}/${listPath}`,
      summary: `List the pending invitations that the account has ${which}`,
      access: 'read',
      params,
      query: pageQuerySchema,
      answer: z.object({ invites: z.array(inviteSchema), ...pageFields }),
      async handle({ caller, params, query, budget }) {
        const selection = selectionOf(filter(caller, params.vaultUuid))
        const { rows, cursor } = await readPage<InviteRow>(context.database, INVITES, selection, query.cursor, budget)
        return { invites: rows.sort((a, b) => a.created_at - b.created_at).map(toInvite), cursor }
      },
    }),
    route({
      method: 'DELETE',
      path: `${BASE}/${cancelPath}`,
      summary: `Cancel every invitation that the account has ${which}`,
      access: 'write',
      params,
      answer: successSchema,
      handle: ({ caller, params }) =>
        succeedOnClocks(context, (write) => cancelInvites(write, filter(caller, params.vaultUuid))),
    }),
  ]
}

export function inviteRoutes(context: SyncingContext): Route[] {
  const decide = (method: 'POST' | 'DELETE', path: string, summary: string, decision: typeof acceptInvite): Route =>
    route({
      method,
      path,
      summary,
      access: 'write',
      params: inviteParams,
      answer: successSchema,
      handle: ({ caller, params }) =>
        succeedOnClocks(context, (write) => decision(write, caller.userUuid, params.inviteUuid)),
    })

  return [
    ...SELECTIONS.flatMap((selection) => listAndCancel(context, selection)),
    route({
      method: 'POST',
      path: `${BASE}/:vaultUuid/invites`,
      summary: "Invite an account to one's own vault, in place of any earlier invitation",
      access: 'write',
      maxBodyBytes: MAX_MESSAGE_BODY_BYTES,
      params: z.object({ vaultUuid: uuidSchema }),
      body: z.object({
        recipient_uuid: uuidSchema.toLowerCase(),
        encrypted_message: ciphertextSchema,
        permission: permissionSchema,
      }),
      answer: oneInviteSchema,
      async handle({ caller, params, body: { recipient_uuid, ...offer } }) {
        const draft = {
          ...offer,
          shared_vault_uuid: params.vaultUuid,
          sender_uuid: caller.userUuid,
          user_uuid: recipient_uuid,
        }
        return { invite: toInvite(await writeOnClocks(context, (write) => sendInvite(write, draft))) }
      },
    }),
    route({
      method: 'PATCH',
      path: ONE,
      summary: 'Change an invitation that one has sent',
      access: 'write',
      maxBodyBytes: MAX_MESSAGE_BODY_BYTES,
      params: inviteParams,
      body: z.object({ encrypted_message: ciphertextSchema, permission: permissionSchema.nullish() }),
      answer: oneInviteSchema,
      handle: async ({ caller, params, body }) => ({
        invite: toInvite(
          await writeOnClocks(context, (write) => updateInvite(write, caller.userUuid, params.inviteUuid, body)),
        ),
      }),
    }),
    decide('POST', `${ONE}/accept`, 'Join the vault', acceptInvite),
    decide('POST', `${ONE}/decline`, 'Decline or withdraw an invitation', declineInvite),
    decide('DELETE', ONE, 'Decline or withdraw an invitation', declineInvite),
  ]
}
