import { randomBytes } from 'node:crypto'
import { sha256Hex } from '@notewarden/platform'
import { isUuid } from '@notewarden/protocol'

const SECRET_BYTES = 24

/** Only the hash of the secret is stored. Hashes are compared, so the time of a comparison tells nothing. */
export interface ParsedToken {
  sessionUuid: string
  hash: string
}

export function createToken(sessionUuid: string): { token: string; hash: string } {
  const secret = randomBytes(SECRET_BYTES).toString('base64url')
  return { token: `1:${sessionUuid}:${secret}`, hash: sha256Hex(secret) }
}

export function parseToken(token: string | undefined): ParsedToken | undefined {
  const [version, sessionUuid, ...rest] = token?.split(':') ?? []
  const secret = rest.join(':')
  if (version !== '1' || !isUuid(sessionUuid) || !secret) return undefined
  return { sessionUuid, hash: sha256Hex(secret) }
}
