import { nowMicros, sha256Hex, type Context, type Entity, type Settings, type Transaction } from '@notewarden/platform'
import { z } from 'zod'
import { findUser, keyParamsOf, type UserRow } from '../users/user-store'
import { uuidFromHash } from './imported-tokens'
import { LEGACY_SESSION_AGE, sessionEntity } from './session-store'
import type { ParsedToken } from './tokens'

const JWT = /^([\w-]+\.[\w-]+)\.[\w-]+$/
const JWT_API_VERSION = '20190520'
const claimsSchema = z.object({ user_uuid: z.string(), pw_hash: z.string() })

/**
 * A JWT becomes a session once. This row outlives that session, so that what was signed out stays so.
 * A row whose `session_uuid` is the user's uuid stands for all of the user's JWTs.
 */
export const spentJwtEntity: Entity<{ user_uuid: string; session_uuid: string }> = {
  table: 'spent_jwts',
  primaryKey: ['user_uuid', 'session_uuid'],
  columns: { user_uuid: 'uuid', session_uuid: 'uuid' },
}

/** Shuts out the devices that have not been here since the import, and so have no session to end. */
export async function spendAllJwts(transaction: Transaction, userUuid: string): Promise<void> {
  await transaction.insert(spentJwtEntity, [{ user_uuid: userUuid, session_uuid: userUuid }], 'replace')
}

async function readClaims(token: string, settings: Settings): Promise<z.infer<typeof claimsSchema> | undefined> {
  for (const secret of [settings.JWT_SECRET, settings.LEGACY_JWT_SECRET, settings.AUTH_JWT_SECRET]) {
    if (secret === undefined) continue
    const { verify } = await import('jsonwebtoken')
    try {
      return claimsSchema.parse(verify(token, secret, { algorithms: ['HS256'] }))
    } catch {
      // The next secret may be the one.
    }
  }
  return undefined
}

function isCurrent(user: UserRow | undefined, passwordHash: string): user is UserRow {
  return user !== undefined && keyParamsOf(user).version < '004' && sha256Hex(user.password_hash) === passwordHash
}

/** The official server gave accounts below 004 a JWT and no session. The JWT's first use here opens one. */
export async function findJwtSession({ database, settings }: Context, token = ''): Promise<ParsedToken | undefined> {
  const signedPart = JWT.exec(token)?.[1]
  const claims = signedPart === undefined ? undefined : await readClaims(token, settings)
  if (signedPart === undefined || claims === undefined) return undefined
  const found = { sessionUuid: uuidFromHash(sha256Hex(signedPart)), hash: sha256Hex(token) }

  const user = await findUser(database, claims.user_uuid)
  if (!isCurrent(user, claims.pw_hash)) {
    // A lost device is still erased after the password change that follows the loss.
    const revoked = 'SELECT uuid FROM sessions WHERE uuid = ? AND revoked_at IS NOT NULL'
    return (await database.get(revoked, [found.sessionUuid])) === undefined ? undefined : found
  }

  const spent = 'SELECT * FROM spent_jwts WHERE user_uuid = ? AND session_uuid IN (?)'
  const spentValues = [user.uuid, [user.uuid, found.sessionUuid]]
  if (await database.get(spent, spentValues)) return found
  await database.transaction(async (transaction) => {
    if (!isCurrent(await findUser(transaction, user.uuid, transaction.forUpdate), claims.pw_hash)) return
    if (await transaction.get(`${spent} ${transaction.forUpdate}`, spentValues)) return
    const now = nowMicros()
    const end = now + LEGACY_SESSION_AGE
    await transaction.insert(spentJwtEntity, [{ user_uuid: user.uuid, session_uuid: found.sessionUuid }])
    await transaction.insert(sessionEntity, [
      {
        uuid: found.sessionUuid,
        user_uuid: user.uuid,
        kind: 'legacy',
        access_hash: found.hash,
        refresh_hash: '',
        access_expires_at: end,
        refresh_expires_at: end,
        ends_at: end,
        replaced_tokens: null,
        read_only: 0,
        api_version: JWT_API_VERSION,
        user_agent: null,
        created_at: now,
        updated_at: now,
        last_used_at: now,
        revoked_at: null,
      },
    ])
  })
  return found
}
