import { createHmac } from 'node:crypto'
import { MINUTE, createLimit, isSameSecret, nowMicros, route } from '@notewarden/platform'
import type { Context, Route, SocketOwner, SocketSessions } from '@notewarden/platform'
import { z } from 'zod'

const TICKET_AGE = 2 * MINUTE
// An app whose socket is refused asks again at once, and falls back to polling only when it gets no ticket.
const TICKETS_PER_SESSION = { name: 'socket-tickets', points: 60, seconds: 60 }
const OPEN_SESSIONS = `
  SELECT s.uuid AS sessionUuid, s.user_uuid AS userUuid FROM sessions s JOIN users u ON u.uuid = s.user_uuid
  WHERE s.uuid IN (?) AND s.revoked_at IS NULL AND s.ends_at > ? AND u.disabled_at IS NULL`

function ticketFor({ secrets }: Context, sessionUuid: string, expiry: number): string {
  const claim = `${sessionUuid}.${expiry}`
  return `${claim}.${createHmac('sha256', secrets.AUTH_JWT_SECRET).update(`socket ticket ${claim}`).digest('base64url')}`
}

export function socketTicketRoute(context: Context): Route {
  const limit = createLimit(context.shortLived, TICKETS_PER_SESSION, 'websocket tickets')
  return route({
    method: 'POST',
    path: '/v1/sockets/tokens',
    summary: 'Get a ticket for the websocket at /v1/sockets?authToken=TICKET',
    access: 'read',
    answer: z.object({ token: z.string() }),
    async handle({ caller: { sessionUuid, userUuid } }) {
      if (context.settings.RATE_LIMITS) await limit(sessionUuid, userUuid)
      return { token: ticketFor(context, sessionUuid, nowMicros() + TICKET_AGE) }
    },
  })
}

export function createSocketSessions(context: Context): SocketSessions {
  const findOpen = (uuids: readonly string[]): Promise<SocketOwner[]> =>
    context.database.all(OPEN_SESSIONS, [uuids, nowMicros()])
  return {
    async redeemTicket(ticket) {
      const [sessionUuid = '', written] = ticket.split('.')
      const expiry = Number(written)
      if (!isSameSecret(ticket, ticketFor(context, sessionUuid, expiry)) || expiry <= nowMicros()) return null
      return (await findOpen([sessionUuid]))[0] ?? null
    },
    stillOpen: async (sessionUuids) => (await findOpen(sessionUuids)).map(({ sessionUuid }) => sessionUuid),
  }
}
