import { DAY, type Entity, type Reader, type Transaction } from '@notewarden/platform'

export const LEGACY_SESSION_AGE = 365 * DAY

/** A `legacy` session has one token, which is never refreshed. It lasts as long as it is used. */
export type SessionKind = 'lasting' | 'ephemeral' | 'legacy'

export interface SessionRow {
  uuid: string
  user_uuid: string
  kind: SessionKind
  access_hash: string
  refresh_hash: string
  access_expires_at: number
  refresh_expires_at: number
  /** The refresh expiry, or earlier for an ephemeral session. */
  ends_at: number
  /** JSON: the pairs that a refresh replaced. */
  replaced_tokens: string | null
  read_only: number
  api_version: string
  user_agent: string | null
  created_at: number
  updated_at: number
  last_used_at: number
  revoked_at: number | null
}

export const sessionEntity: Entity<SessionRow> = {
  table: 'sessions',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    user_uuid: 'uuid',
    kind: 'name',
    access_hash: 'name',
    refresh_hash: 'name',
    access_expires_at: 'integer',
    refresh_expires_at: 'integer',
    ends_at: 'integer',
    replaced_tokens: 'text?',
    read_only: 'integer',
    api_version: 'name',
    user_agent: 'text?',
    created_at: 'integer',
    updated_at: 'integer',
    last_used_at: 'integer',
    revoked_at: 'integer?',
  },
}

export function lockSession(transaction: Transaction, uuid: string): Promise<SessionRow | undefined> {
  return transaction.get(`SELECT * FROM sessions WHERE uuid = ? ${transaction.forUpdate}`, [uuid])
}

export function listOpenSessions(reader: Reader, userUuid: string, now: number): Promise<SessionRow[]> {
  return reader.all(
    'SELECT * FROM sessions WHERE user_uuid = ? AND revoked_at IS NULL AND ends_at > ? ORDER BY refresh_expires_at DESC, uuid',
    [userUuid, now],
  )
}

export async function deleteSessions(transaction: Transaction, uuids: readonly string[]): Promise<void> {
  await transaction.run('DELETE FROM sessions WHERE uuid IN (?)', [uuids])
}

export async function eraseUserAgents(transaction: Transaction, userUuid: string): Promise<void> {
  await transaction.run('UPDATE sessions SET user_agent = NULL WHERE user_uuid = ?', [userUuid])
}

export async function isSessionOpen(reader: Reader, uuid: string): Promise<boolean> {
  const statement = `
    SELECT s.uuid FROM sessions s JOIN users u ON u.uuid = s.user_uuid
    WHERE s.uuid = ? AND s.revoked_at IS NULL AND u.disabled_at IS NULL`
  return (await reader.get(statement, [uuid])) !== undefined
}
