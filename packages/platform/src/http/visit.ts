import type { IncomingHttpHeaders } from 'node:http'
import type { RoleName } from '@notewarden/protocol'
import { HttpError, Unauthorized } from './wire/errors'

export interface Caller {
  userUuid: string
  sessionUuid: string
  roles: RoleName[]
  readOnly: boolean
  /** The account's sync clock, if it was read together with the session. */
  clock?: number
}

export type SessionRefusal = 'invalid' | 'expired' | 'revoked' | 'disabled'

export type Identity =
  | { kind: 'user'; caller: Caller }
  | { kind: 'admin' }
  | { kind: 'nobody'; refusal: SessionRefusal }
  /** Whose token it was when last checked. That says against whom a request counts, and opens no route. */
  | { kind: 'presumed'; userUuid: string }

export const NOBODY: Identity = { kind: 'nobody', refusal: 'invalid' }

/** The headers that can prove a session. */
export interface Credentials {
  authorization: string
  /** The other half of an imported cookie session's token. */
  cookie?: string
}

export function credentialsOf({ authorization, cookie }: IncomingHttpHeaders): Credentials | undefined {
  if (authorization === undefined) return undefined
  return cookie === undefined ? { authorization } : { authorization, cookie }
}

export function accountOf(identity: Identity): string | undefined {
  if (identity.kind === 'presumed') return identity.userUuid
  return identity.kind === 'user' ? identity.caller.userUuid : undefined
}

/** What is known about a request. A route trusts this, and no header that a client could have sent. */
export interface Visit {
  requestId: string
  address: string
  publicUrl: string
  identity: Identity
}

/** On requests for an extension, the gateway puts here the addresses by which the browser may be reaching us. */
export const OWN_ADDRESSES_HEADER = 'x-notewarden-addresses'

export function bearerToken(authorization: string | undefined): string | undefined {
  return /^Bearer +(\S.*)$/i.exec(authorization ?? '')?.[1]
}

export function refuseSession(refusal: SessionRefusal): HttpError {
  switch (refusal) {
    case 'invalid':
      return new Unauthorized('Invalid login credentials.', 'invalid-auth')
    case 'expired':
      return new HttpError(498, 'The access token has expired.', 'expired-access-token')
    case 'disabled':
      return new Unauthorized(
        "This account is disabled. Its notes are kept. Ask the server's operator.",
        'invalid-auth',
      )
    case 'revoked':
      // The apps erase local data on this tag, so only a deliberate revocation sends it.
      return new Unauthorized('Your session has been revoked.', 'revoked-session')
  }
}

export function refuseReadOnly(): HttpError {
  return new Unauthorized('This session is read-only.', 'read-only-access')
}

export type SocketOwner = Pick<Caller, 'userUuid' | 'sessionUuid'>

/** What a gateway asks auth about its websockets. */
export interface SocketSessions {
  /** Null unless the ticket is genuine and fresh, and its session open. */
  redeemTicket(ticket: string): Promise<SocketOwner | null>
  stillOpen(sessionUuids: readonly string[]): Promise<string[]>
}
