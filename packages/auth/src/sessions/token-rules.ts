import { BadRequest, SECOND, type SessionRefusal } from '@notewarden/platform'
import { UNKNOWN_HASH } from './imported-tokens'
import type { SessionRow } from './session-store'

/** For this long a replaced pair can still refresh, so that a device whose answer was lost stays signed in. */
const COOLDOWN = 120 * SECOND

export interface ReplacedPair {
  access: string
  refresh: string
  until: number
}

export type AccessFields = Pick<
  SessionRow,
  'access_hash' | 'access_expires_at' | 'ends_at' | 'replaced_tokens' | 'revoked_at'
>

function replacedPairs(session: AccessFields): ReplacedPair[] {
  return session.replaced_tokens === null ? [] : (JSON.parse(session.replaced_tokens) as ReplacedPair[])
}

export function knownPairs(session: SessionRow): Omit<ReplacedPair, 'until'>[] {
  return [{ access: session.access_hash, refresh: session.refresh_hash }, ...replacedPairs(session)]
}

/** Checks the secret first, where there is one: `revoked` erases a device's notes, and a session's uuid is no secret. */
export function judgeAccess(session: AccessFields, accessHash: string, now: number): SessionRefusal | 'valid' {
  if (session.access_hash === UNKNOWN_HASH) return 'revoked'
  const isCurrent = session.access_hash === accessHash
  const replaced = isCurrent ? undefined : replacedPairs(session).find((pair) => pair.access === accessHash)
  if (!isCurrent && replaced === undefined) return 'invalid'
  if (session.revoked_at !== null) return 'revoked'
  if (session.ends_at <= now) return 'invalid'
  if (replaced !== undefined) return replaced.until > now ? 'expired' : 'invalid'
  return session.access_expires_at > now ? 'valid' : 'expired'
}

export function refuseRefreshParameters(): BadRequest {
  return new BadRequest('The provided parameters are not valid.', 'invalid-parameters')
}

/** Throws if the pair may not refresh. Otherwise returns the pairs that stay usable through their cooldown. */
export function judgeRefresh(
  session: SessionRow,
  accessHash: string,
  refreshHash: string | undefined,
  now: number,
): ReplacedPair[] {
  const current = { access: session.access_hash, refresh: session.refresh_hash, until: now + COOLDOWN }
  const used = [current, ...replacedPairs(session)].find((pair) => pair.access === accessHash && pair.until > now)
  if (used === undefined || session.revoked_at !== null || session.kind === 'legacy') throw refuseRefreshParameters()
  if (used.refresh !== refreshHash) throw new BadRequest('The refresh token is not valid.', 'invalid-refresh-token')
  if (session.ends_at <= now) throw new BadRequest('The refresh token has expired.', 'expired-refresh-token')
  // Two overlapping refreshes hand out two pairs, and the device may keep either.
  return used === current ? [current] : [used, current]
}
