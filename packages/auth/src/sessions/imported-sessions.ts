import type { Context } from '@notewarden/platform'
import { findCookieSession } from './cookie-sessions'
import { findJwtSession } from './official-jwts'
import type { ParsedToken } from './tokens'

/** For the kinds of access token that only the official server hands out. The caller still judges the session. */
export async function findImportedSession(
  context: Context,
  token: string | undefined,
  cookieHeader: string | undefined,
): Promise<ParsedToken | undefined> {
  return (await findCookieSession(context.database, token, cookieHeader)) ?? findJwtSession(context, token)
}
