import { randomUUID } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { BadRequest, DAY, SECOND, nowMicros, refuseReadOnly, refuseSession, toMillis } from '@notewarden/platform'
import type { Caller, Context, Transaction, Visit } from '@notewarden/platform'
import { FIRST_API_WITH_SESSIONS, isApiAtLeast, type SessionTokens, type SignIn } from '@notewarden/protocol'
import { keyParamsOf, lockUser, type UserRow } from '../users/user-store'
import type { SettingStore } from '../stored-settings/setting-store'
import { cookieRefreshHash, findCookieSession } from './cookie-sessions'
import { findImportedSession } from './imported-sessions'
import { spendAllJwts } from './official-jwts'
import { LEGACY_SESSION_AGE, deleteSessions, listOpenSessions, lockSession, sessionEntity } from './session-store'
import type { SessionKind, SessionRow } from './session-store'
import { judgeAccess, judgeRefresh, refuseRefreshParameters } from './token-rules'
import { createToken, parseToken } from './tokens'

const MAX_SESSIONS_PER_ACCOUNT = 1000
const MAX_USER_AGENT_LENGTH = 512

/** An ended session stays known for this long, so that its device is told why. */
const KEPT_AFTER_END = 30 * DAY

export interface Device {
  api: string
  ephemeral: boolean
  userAgent: string | undefined
  address: string
}

export function deviceOf(
  { headers, visit }: { headers: IncomingHttpHeaders; visit: Visit },
  { api, ephemeral }: { api: string; ephemeral?: boolean | null },
): Device {
  return { api, ephemeral: ephemeral === true, userAgent: headers['user-agent'], address: visit.address }
}

type TokenColumns = Pick<
  SessionRow,
  | 'access_hash'
  | 'refresh_hash'
  | 'access_expires_at'
  | 'refresh_expires_at'
  | 'ends_at'
  | 'updated_at'
  | 'last_used_at'
>

export class Sessions {
  constructor(
    private readonly context: Context,
    private readonly settingStore: SettingStore,
  ) {}

  /** The caller holds the lock on the user's row. */
  async open(transaction: Transaction, user: UserRow, device: Device): Promise<SignIn> {
    if (user.disabled_at !== null) throw refuseSession('disabled')
    const keyParams = keyParamsOf(user)
    const isLegacy = keyParams.version < '004' || !isApiAtLeast(device.api, FIRST_API_WITH_SESSIONS)
    const askedKind = device.ephemeral ? 'ephemeral' : 'lasting'
    const session = {
      uuid: randomUUID(),
      kind: isLegacy ? 'legacy' : askedKind,
      read_only: 0,
    } as const
    const { tokens, columns } = this.issue(session)
    const mayLogAgent =
      (await this.settingStore.get(transaction, user.uuid, 'LOG_SESSION_USER_AGENT'))?.value !== 'disabled'

    await this.makeRoom(transaction, user.uuid)
    await transaction.insert(sessionEntity, [
      {
        ...session,
        ...columns,
        user_uuid: user.uuid,
        replaced_tokens: null,
        api_version: device.api,
        user_agent: mayLogAgent ? (device.userAgent?.slice(0, MAX_USER_AGENT_LENGTH) ?? null) : null,
        created_at: columns.updated_at,
        revoked_at: null,
      },
    ])

    const wireUser = { uuid: user.uuid, email: user.email, protocolVersion: keyParams.version }
    return isLegacy
      ? { user: wireUser, token: tokens.access_token }
      : { session: tokens, key_params: keyParams, user: wireUser }
  }

  async refresh(accessToken: string | undefined, refreshToken: string, cookie?: string): Promise<SessionTokens> {
    const access = parseToken(accessToken) ?? (await findCookieSession(this.context.database, accessToken, cookie))
    if (access === undefined) throw refuseRefreshParameters()
    return this.context.database.transaction(async (transaction) => {
      const session = await lockSession(transaction, access.sessionUuid)
      if (session === undefined) throw refuseRefreshParameters()
      const refreshHash = parseToken(refreshToken)?.hash ?? cookieRefreshHash(session, refreshToken, cookie)
      const replaced = judgeRefresh(session, access.hash, refreshHash, nowMicros())
      const { tokens, columns } = this.issue(session)
      await transaction.insert(
        sessionEntity,
        [{ ...session, ...columns, replaced_tokens: JSON.stringify(replaced) }],
        'replace',
      )
      return tokens
    })
  }

  /** An expired access token is good enough to sign out. */
  async signOut(accessToken: string | undefined, cookie?: string): Promise<void> {
    const access = parseToken(accessToken) ?? (await findImportedSession(this.context, accessToken, cookie))
    if (access === undefined) throw refuseSession('invalid')
    await this.context.database.transaction(async (transaction) => {
      const session = await lockSession(transaction, access.sessionUuid)
      if (session === undefined) throw refuseSession('invalid')
      const verdict = judgeAccess({ ...session, ends_at: Infinity }, access.hash, nowMicros())
      if (verdict === 'invalid' || verdict === 'revoked') throw refuseSession(verdict)
      if (session.read_only === 1) throw refuseReadOnly()
      await this.end(transaction, [session])
    })
  }

  async list(caller: Caller): Promise<SessionRow[]> {
    // A read-only session is a shared demonstration, and must not show its other visitors.
    return caller.readOnly ? [] : listOpenSessions(this.context.database, caller.userUuid, nowMicros())
  }

  async revoke(caller: Caller, uuid: string): Promise<void> {
    if (uuid === caller.sessionUuid) throw new BadRequest('Sign out to end the current session.')
    if ((await this.revokeWhere(caller, 'uuid = ?', uuid)) === 0) throw new BadRequest('There is no such session.')
  }

  async revokeOthers(caller: Caller): Promise<void> {
    await this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, caller.userUuid)
      await spendAllJwts(transaction, caller.userUuid)
    })
    await this.revokeWhere(caller, 'uuid <> ?', caller.sessionUuid)
  }

  /** Unlike a revocation, this leaves the devices their notes: they ask for the password. */
  async endAll(transaction: Transaction, userUuid: string): Promise<void> {
    await spendAllJwts(transaction, userUuid)
    // Revoked sessions stay, so that a lost device is still erased after the password change that follows the loss.
    const statement = `SELECT uuid FROM sessions WHERE user_uuid = ? AND revoked_at IS NULL ${transaction.forUpdate}`
    await this.end(transaction, await transaction.all<{ uuid: string }>(statement, [userUuid]))
  }

  /** Closes the account's websockets, and leaves its sessions. */
  async disconnectAll(transaction: Transaction, userUuid: string): Promise<void> {
    const uuids = (await listOpenSessions(transaction, userUuid, nowMicros())).map(({ uuid }) => uuid)
    this.closeSockets(transaction, uuids)
  }

  async removeExpired(): Promise<void> {
    const { database } = this.context
    for (;;) {
      const ended = await database.all<{ uuid: string }>('SELECT uuid FROM sessions WHERE ends_at < ? LIMIT 500', [
        nowMicros() - KEPT_AFTER_END,
      ])
      if (ended.length === 0) return
      await database.transaction((transaction) =>
        deleteSessions(
          transaction,
          ended.map(({ uuid }) => uuid),
        ),
      )
    }
  }

  private revokeWhere({ userUuid }: Caller, condition: string, uuid: string): Promise<number> {
    return this.context.database.transaction(async (transaction) => {
      const sessions = await transaction.all<{ uuid: string }>(
        `SELECT uuid FROM sessions WHERE user_uuid = ? AND revoked_at IS NULL AND ${condition} ${transaction.forUpdate}`,
        [userUuid, uuid],
      )
      const uuids = sessions.map((session) => session.uuid)
      this.closeSockets(transaction, uuids)
      const revoke = 'UPDATE sessions SET revoked_at = ?, user_agent = NULL WHERE uuid IN (?)'
      return transaction.run(revoke, [nowMicros(), uuids])
    })
  }

  private async end(transaction: Transaction, sessions: readonly { uuid: string }[]): Promise<void> {
    if (sessions.length === 0) return
    const uuids = sessions.map(({ uuid }) => uuid)
    this.closeSockets(transaction, uuids)
    await deleteSessions(transaction, uuids)
  }

  private closeSockets(transaction: Transaction, sessionUuids: readonly string[]): void {
    transaction.afterCommit(() => this.context.signals.send({ kind: 'sessions-ended', sessionUuids }))
  }

  private async makeRoom(transaction: Transaction, userUuid: string): Promise<void> {
    const longestUnused = await transaction.all<{ uuid: string }>(
      'SELECT uuid FROM sessions WHERE user_uuid = ? ORDER BY last_used_at DESC LIMIT 100 OFFSET ?',
      [userUuid, MAX_SESSIONS_PER_ACCOUNT - 1],
    )
    await this.end(transaction, longestUnused)
  }

  private issue(session: { uuid: string; kind: SessionKind; read_only: number }): {
    tokens: SessionTokens
    columns: TokenColumns
  } {
    const { ACCESS_TOKEN_AGE, REFRESH_TOKEN_AGE, EPHEMERAL_SESSION_AGE } = this.context.settings
    const now = nowMicros()
    const after = (seconds: number): number => now + (session.kind === 'legacy' ? LEGACY_SESSION_AGE : seconds * SECOND)
    const access = createToken(session.uuid)
    const refresh = createToken(session.uuid)
    return {
      tokens: {
        access_token: access.token,
        refresh_token: refresh.token,
        access_expiration: toMillis(after(ACCESS_TOKEN_AGE)),
        refresh_expiration: toMillis(after(REFRESH_TOKEN_AGE)),
        readonly_access: session.read_only === 1,
      },
      columns: {
        access_hash: access.hash,
        refresh_hash: refresh.hash,
        access_expires_at: after(ACCESS_TOKEN_AGE),
        refresh_expires_at: after(REFRESH_TOKEN_AGE),
        ends_at: after(
          session.kind === 'ephemeral' ? Math.min(EPHEMERAL_SESSION_AGE, REFRESH_TOKEN_AGE) : REFRESH_TOKEN_AGE,
        ),
        updated_at: now,
        last_used_at: now,
      },
    }
  }
}
