import { MINUTE, NOBODY, bearerToken, errorMessage, lookUpTogether, nowMicros } from '@notewarden/platform'
import type { Context, Credentials, Identity } from '@notewarden/platform'
import { rolesOf, type PlanTerm } from '../plans/plan-rules'
import { findImportedSession } from './imported-sessions'
import { LEGACY_SESSION_AGE, type SessionRow } from './session-store'
import { judgeAccess, type AccessFields } from './token-rules'
import { parseToken } from './tokens'

const USE_RECORDING_INTERVAL = 5 * MINUTE

type CheckedSession = AccessFields & Pick<SessionRow, 'uuid' | 'user_uuid' | 'kind' | 'read_only' | 'last_used_at'>
type Row = CheckedSession & { disabled_at: number | null; clock: number | null } & (
    { plan: null } | { plan: PlanTerm['plan']; plan_type: PlanTerm['type']; plan_ends_at: number }
  )

// One statement and no cache: a revocation or a new plan counts from the very next request.
function sessionWithPlans(clock: string): string {
  return `
  SELECT s.uuid, s.user_uuid, s.kind, s.access_hash, s.access_expires_at, s.ends_at, s.replaced_tokens, s.revoked_at,
    s.read_only, s.last_used_at, u.disabled_at, p.plan, p.type AS plan_type, p.ends_at AS plan_ends_at, ${clock} AS clock
  FROM sessions s LEFT JOIN users u ON u.uuid = s.user_uuid LEFT JOIN subscriptions p ON p.user_uuid = s.user_uuid
  WHERE s.uuid IN (?)`
}

export type Identify = (credentials: Credentials) => Promise<Identity>

/** `clockOf` gives the SQL for the sync clock of the account in a column. An idle poll then needs no second statement. */
export function createIdentify(context: Context, clockOf?: (column: string) => string): Identify {
  const { database, settings, logger } = context
  const statement = sessionWithPlans(clockOf?.('s.user_uuid') ?? 'NULL')
  const lookUp = lookUpTogether<Row>(database, statement, ({ uuid }) => uuid)
  const beingRecorded = new Set<string>()

  /** In the background: reading must go on when the disk is full. */
  function recordUse(sessionUuid: string, { kind }: CheckedSession, now: number): void {
    if (beingRecorded.has(sessionUuid)) return
    beingRecorded.add(sessionUuid)
    const end = now + LEGACY_SESSION_AGE
    database
      .transaction(async (transaction) => {
        await transaction.run('UPDATE sessions SET last_used_at = ? WHERE uuid = ?', [now, sessionUuid])
        if (kind !== 'legacy') return
        const extend = 'UPDATE sessions SET access_expires_at = ?, refresh_expires_at = ?, ends_at = ? WHERE uuid = ?'
        await transaction.run(extend, [end, end, end, sessionUuid])
      })
      .catch((error) => logger.debug(`Cannot record the use of a session: ${errorMessage(error)}`))
      .finally(() => beingRecorded.delete(sessionUuid))
  }

  return async ({ authorization, cookie }) => {
    const bearer = bearerToken(authorization)
    const token = parseToken(bearer) ?? (await findImportedSession(context, bearer, cookie))
    if (token === undefined) return NOBODY
    const rows = await lookUp(token.sessionUuid)
    const [session] = rows
    if (session === undefined) return NOBODY

    const now = nowMicros()
    const verdict = judgeAccess(session, token.hash, now)
    if (verdict !== 'valid') return { kind: 'nobody', refusal: verdict }
    if (session.disabled_at !== null) return { kind: 'nobody', refusal: 'disabled' }
    if (now - session.last_used_at > USE_RECORDING_INTERVAL) recordUse(token.sessionUuid, session, now)

    const terms = rows.flatMap((row) =>
      row.plan === null ? [] : [{ plan: row.plan, type: row.plan_type, ends_at: row.plan_ends_at }],
    )
    const roles = rolesOf(terms, settings.DEFAULT_PLAN, now)
    const caller = {
      userUuid: session.user_uuid,
      sessionUuid: token.sessionUuid,
      roles,
      readOnly: session.read_only === 1,
      clock: session.clock ?? undefined,
    }
    return { kind: 'user', caller }
  }
}
