import { createHmac } from 'node:crypto'
import { RawAnswer, isSameSecret, route, sendText, type Context, type Reader, type Route } from '@notewarden/platform'
import { z } from 'zod'
import { findUser, isConfirmed, updateUser, type UserRow } from '../users/user-store'

const PATH = '/confirm-address'

/** It holds only for the name that it was sent to, so it needs neither a row nor an end. */
function tokenOf({ secrets }: Context, { uuid, normal_name }: UserRow): string {
  const signature = createHmac('sha256', secrets.AUTH_JWT_SECRET).update(`address ${uuid} ${normal_name}`)
  return `${uuid}.${signature.digest('hex').slice(0, 32)}`
}

export function confirmationPath(context: Context, user: UserRow): string {
  return `${PATH}?token=${tokenOf(context, user)}`
}

function page(status: number, title: string, content: string): RawAnswer {
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<h1>${title}</h1>
${content}
</html>
`
  return new RawAnswer((response) => sendText(response, status, 'text/html', html))
}

const QUESTION = page(
  200,
  'Is this your notes account?',
  `<p>Confirm only if you made it yourself. It can then send backups and notices to your address.</p>
<form method="post"><button>Confirm my address</button></form>`,
)
const CONFIRMED = page(200, 'Your address is confirmed', '<p>You can close this page.</p>')
const INVALID = page(
  400,
  'This link does not work',
  "<p>It is cut short, or the account has another address by now. The server's operator can confirm it for you.</p>",
)

/** Opening the link changes nothing, because mail filters open every link. */
export function confirmationRoutes(context: Context): Route[] {
  const { database } = context
  const common = {
    path: PATH,
    access: 'public',
    query: z.object({ token: z.string().max(200).default('') }),
    rawAnswer: { status: 200, type: 'text/html', refusalStatus: 400 },
  } as const

  async function holderOf(reader: Reader, token: string, lock = ''): Promise<UserRow | undefined> {
    const user = await findUser(reader, token.split('.')[0] ?? '', lock)
    return user && isSameSecret(token, tokenOf(context, user)) ? user : undefined
  }

  return [
    route({
      ...common,
      method: 'GET',
      summary: 'Show the page that the link in a confirmation mail leads to',
      async handle({ query }) {
        const user = await holderOf(database, query.token)
        if (user === undefined) return INVALID
        return isConfirmed(user) ? CONFIRMED : QUESTION
      },
    }),
    route({
      ...common,
      method: 'POST',
      summary: "Confirm an account's address",
      handle: ({ query }) =>
        database.transaction(async (transaction) => {
          const user = await holderOf(transaction, query.token, transaction.forUpdate)
          if (user === undefined) return INVALID
          await updateUser(transaction, user.uuid, { confirmation: null })
          return CONFIRMED
        }),
    }),
  ]
}
