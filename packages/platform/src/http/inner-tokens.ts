import { createSecretKey, type KeyObject } from 'node:crypto'
import type { ServiceName } from '@notewarden/domain-events'
import { TokenExpiredError, sign, verify } from 'jsonwebtoken'
import type { Visit } from './visit'

export const INNER_TOKEN_HEADER = 'x-auth-token'

/** Tells a refused gateway apart from a refused user, whose 401 goes on to the app. */
export const INNER_REFUSAL_HEADER = 'x-auth-token-refused'

export type InnerRefusal = 'invalid' | 'expired'

/** What the gateway asks a service on its own behalf. It is in the token, so no path that a client picks can ask it. */
export type Question =
  | 'identity'
  | 'socket-ticket'
  | 'open-sessions'
  | 'fingerprints'
  | 'routes'
  | 'reading'
  | 'figures'
  | 'read-record'
  | 'write-record'

export interface Asking {
  question: Question
  /** The ticket, the sessions or the record that the question is about. */
  about?: readonly string[]
}

/** What only the gateway knows about a request. The service checks the session itself. */
export type Arrival = Omit<Visit, 'identity'> & { isAdmin?: boolean }

export type InnerClaims = { visit: Arrival } | Asking

/** The tokens with which a gateway speaks to a service. */
export class InnerTokens {
  // Given a string, jsonwebtoken first tries to parse it as a private key, on every call.
  private readonly key: KeyObject

  constructor(
    secret: string,
    private readonly seconds: number,
  ) {
    this.key = createSecretKey(secret, 'utf8')
  }

  sign(audience: ServiceName, claims: InnerClaims): string {
    return sign(claims, this.key, { algorithm: 'HS256', audience, expiresIn: this.seconds })
  }

  signIdentityQuestion(service: ServiceName = 'auth'): string {
    return this.sign(service, { question: 'identity' })
  }

  verify(audience: ServiceName, token: string): InnerClaims | InnerRefusal {
    try {
      return verify(token, this.key, { algorithms: ['HS256'], audience }) as InnerClaims
    } catch (error) {
      return error instanceof TokenExpiredError ? 'expired' : 'invalid'
    }
  }
}
