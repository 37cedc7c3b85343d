import { sha256Hex } from '@notewarden/platform'

/** In place of the access hash of a revoked session that was imported: the official server keeps none. */
export const UNKNOWN_HASH = 'unknown'

/** A cookie session's proof has two halves, the token and the cookie. Its stored hash covers both. */
export function cookieHash(privateIdentifier: string, secretHash: string): string {
  return sha256Hex(`${privateIdentifier}:${secretHash}`)
}

/** Where the revocation of a cookie session is kept, so that its token finds it even without the cookie. */
export function revokedCookieSessionUuid(privateIdentifier: string): string {
  return uuidFromHash(sha256Hex(privateIdentifier))
}

export function uuidFromHash(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}
