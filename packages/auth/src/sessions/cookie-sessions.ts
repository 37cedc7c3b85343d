import { sha256Hex, type Reader } from '@notewarden/platform'
import { isUuid } from '@notewarden/protocol'
import { cookieHash, revokedCookieSessionUuid } from './imported-tokens'
import type { SessionRow } from './session-store'
import { knownPairs } from './token-rules'
import type { ParsedToken } from './tokens'

/** More than a browser keeps for one site. */
const MAX_COOKIES = 200
const SESSION_COOKIE = /^\s*(access|refresh)_token_([^=]+)=\s*"?([^"\s]+)"?\s*$/

type Purpose = 'access' | 'refresh'

function identifierIn(token: string | undefined): string | undefined {
  return /^2:([^:]+)$/.exec(token ?? '')?.[1]
}

/** What the token would prove together with each cookie. A browser can hold those of other and of ended sessions. */
function claimsOf(identifier: string, purpose: Purpose, cookieHeader = ''): ParsedToken[] {
  const cookies = cookieHeader.split(';').flatMap((cookie) => {
    const [, kind, sessionUuid, secret] = SESSION_COOKIE.exec(cookie) ?? []
    return kind === purpose && isUuid(sessionUuid) && secret ? [{ sessionUuid, secret }] : []
  })
  // Browsers send the newest last.
  return cookies
    .slice(-MAX_COOKIES)
    .map(({ sessionUuid, secret }) => ({ sessionUuid, hash: cookieHash(identifier, sha256Hex(secret)) }))
}

/** Without the right cookie, the token leads only to where its revocation would be. */
export async function findCookieSession(
  reader: Reader,
  token: string | undefined,
  cookieHeader: string | undefined,
): Promise<ParsedToken | undefined> {
  const identifier = identifierIn(token)
  if (identifier === undefined) return undefined
  const claims = claimsOf(identifier, 'access', cookieHeader)
  const uuids = claims.map(({ sessionUuid }) => sessionUuid)
  const sessions =
    uuids.length > 0 ? await reader.all<SessionRow>('SELECT * FROM sessions WHERE uuid IN (?)', [uuids]) : []
  const proven = claims.find(({ sessionUuid, hash }) =>
    sessions.some(
      (session) => session.uuid === sessionUuid && knownPairs(session).some(({ access }) => access === hash),
    ),
  )
  return proven ?? { sessionUuid: revokedCookieSessionUuid(identifier), hash: sha256Hex('no cookie') }
}

export function cookieRefreshHash(
  session: SessionRow,
  token: string,
  cookieHeader: string | undefined,
): string | undefined {
  const identifier = identifierIn(token)
  if (identifier === undefined) return undefined
  const pairs = knownPairs(session)
  return claimsOf(identifier, 'refresh', cookieHeader).find(({ hash }) => pairs.some(({ refresh }) => refresh === hash))
    ?.hash
}
