import { NotFound, nowMicros, route, type Context, type Route, type Transaction } from '@notewarden/platform'
import { MAX_ACCOUNTS_PER_PAGE, accountDetailSchema, accountPageSchema } from '@notewarden/protocol'
import { z } from 'zod'
import type { Accounts } from '../accounts/accounts'
import { nameSchema, normaliseName } from '../users/names'
import { findUser, updateUser, type UserRow } from '../users/user-store'
import { removeSecondFactors } from '../second-factors/removal'
import type { Sessions } from '../sessions/sessions'
import { getAccount, type Directory } from './directory'

type Change = (transaction: Transaction, user: UserRow) => Promise<unknown>

const ACCOUNT = '/admin/api/users/:email'
const params = z.object({ email: nameSchema.describe("The account's name, or its uuid") })

export function accountAdminRoutes(
  { database, logger }: Context,
  directory: Directory,
  accounts: Accounts,
  sessions: Sessions,
): Route[] {
  async function change(uuidOrName: string, action: string, apply: Change): Promise<string> {
    const { uuid } = await getAccount(database, uuidOrName)
    await database.transaction(async (transaction) => {
      const user = await findUser(transaction, uuid, transaction.forUpdate)
      if (user === undefined) throw new NotFound('The account has just been deleted.')
      await apply(transaction, user)
    })
    logger.info(`The operator changed an account: ${action}.`, { userUuid: uuid })
    return uuid
  }

  function action(name: string, summary: string, apply: Change): Route {
    return route({
      method: 'POST',
      path: `${ACCOUNT}/${name}`,
      summary,
      access: 'admin',
      params,
      answer: accountDetailSchema,
      handle: async ({ params }) => directory.show(await change(params.email, name, apply)),
    })
  }

  function quota(name: string, column: 'upload_limit' | 'notes_limit', summary: string): Route {
    return route({
      method: 'PUT',
      path: `${ACCOUNT}/${name}`,
      summary,
      access: 'admin',
      params,
      body: z.object({ bytes: z.int().min(-1).nullable() }),
      answer: accountDetailSchema,
      async handle({ params, body }) {
        const setLimit: Change = (transaction, { uuid }) => updateUser(transaction, uuid, { [column]: body.bytes })
        return directory.show(await change(params.email, name, setLimit))
      },
    })
  }

  return [
    route({
      method: 'GET',
      path: '/admin/api/users',
      summary: 'List accounts by name, with their storage, devices and last sync',
      access: 'admin',
      query: z.object({
        search: z.string().max(1000).transform(normaliseName).default(''),
        limit: z.coerce.number().int().min(1).max(MAX_ACCOUNTS_PER_PAGE).default(50),
        offset: z.coerce.number().int().min(0).default(0),
      }),
      answer: accountPageSchema,
      handle: ({ query }) => directory.list(query),
    }),
    route({
      method: 'GET',
      path: ACCOUNT,
      summary: 'Describe an account and its devices',
      access: 'admin',
      params,
      answer: accountDetailSchema,
      handle: ({ params }) => directory.show(params.email),
    }),
    action('disable', 'Refuse an account until it is enabled; its apps keep their notes', async (transaction, user) => {
      await updateUser(transaction, user.uuid, { disabled_at: user.disabled_at ?? nowMicros() })
      await sessions.disconnectAll(transaction, user.uuid)
    }),
    action('enable', 'Let a disabled account and its sessions go on', (transaction, { uuid }) =>
      updateUser(transaction, uuid, { disabled_at: null }),
    ),
    action('sign-out', "End an account's sessions; its apps keep their notes", (transaction, { uuid }) =>
      sessions.endAll(transaction, uuid),
    ),
    action('reset-2fa', "Remove an account's second factors and recovery codes", (transaction, { uuid }) =>
      removeSecondFactors(transaction, uuid),
    ),
    action('confirm', "Count an account's address as confirmed, so that it gets mail", (transaction, { uuid }) =>
      updateUser(transaction, uuid, { confirmation: null }),
    ),
    quota(
      'quota',
      'upload_limit',
      'Set the room for attachments: bytes, -1 for no limit, or null for what the plan gives',
    ),
    quota('notes-quota', 'notes_limit', 'Set the room for notes: bytes, -1 for no limit, or null for the default'),
    route({
      method: 'DELETE',
      path: ACCOUNT,
      summary: 'Delete an account with its notes, files and vaults',
      access: 'admin',
      params,
      async handle({ params, visit }) {
        await change(params.email, 'delete', (transaction, { uuid }) =>
          accounts.delete(transaction, uuid, visit.requestId),
        )
      },
    }),
  ]
}
