import {
  UNKNOWN_HASH,
  cookieHash,
  revokedCookieSessionUuid,
  sessionEntity,
  type SessionRow,
} from '@notewarden/auth/records'
import { DAY, nowMicros } from '@notewarden/platform'
import { FIRST_API_WITH_SESSIONS } from '@notewarden/protocol'
import type { SourceRow } from '../official/rows'
import { Batch, NO_ACCOUNT, importTable, type Pass } from '../pass/pass'

const COOKIE_VERSION = 2
const REVOCATIONS_KEPT_FOR = 365 * DAY

function toSession(row: SourceRow, userUuid: string): SessionRow {
  const times = row.times()
  const hash = (column: string): string => {
    const stored = row.text(column)?.toLowerCase() ?? ''
    return row.number('version') === COOKIE_VERSION ? cookieHash(row.text('private_identifier') ?? '', stored) : stored
  }
  const end = row.time('refresh_expiration') ?? 0
  return {
    ...times,
    uuid: row.text('uuid') ?? '',
    user_uuid: userUuid,
    kind: 'lasting',
    access_hash: hash('hashed_access_token'),
    refresh_hash: hash('hashed_refresh_token'),
    access_expires_at: row.time('access_expiration') ?? 0,
    refresh_expires_at: end,
    ends_at: end,
    replaced_tokens: null,
    read_only: row.flag('readonly_access'),
    api_version: row.text('api_version') ?? FIRST_API_WITH_SESSIONS,
    user_agent: row.text('user_agent')?.slice(0, 512).toWellFormed() ?? null,
    last_used_at: times.updated_at,
    revoked_at: null,
  }
}

export async function importSessions(pass: Pass): Promise<void> {
  const revoked = new Map<string, SessionRow>()
  for (const row of pass.source.rows('revoked_sessions')) {
    const account = pass.accounts.find(row.text('user_uuid'))
    if (account === undefined) {
      pass.report.skipped('Revoked sessions', NO_ACCOUNT)
      continue
    }
    const session = toSession(row, account.uuid)
    const ended = {
      access_hash: UNKNOWN_HASH,
      user_agent: null,
      revoked_at: session.created_at,
      ends_at: nowMicros() + REVOCATIONS_KEPT_FOR,
    }
    const identifier = row.text('private_identifier')
    for (const uuid of [session.uuid, ...(identifier ? [revokedCookieSessionUuid(identifier)] : [])]) {
      revoked.set(uuid, { ...session, ...ended, uuid })
    }
    pass.report.imported('Revoked sessions')
  }

  const batch = new Batch(pass, sessionEntity)
  for (const session of revoked.values()) await batch.add(session)
  await importTable(pass, 'Sessions', 'sessions', batch, (row) => {
    const account = pass.accounts.find(row.text('user_uuid'))
    if (account === undefined) return NO_ACCOUNT
    const session = toSession(row, account.uuid)
    if (revoked.has(session.uuid)) return 'revoked'
    return session.ends_at <= nowMicros() ? 'expired' : session
  })
}
