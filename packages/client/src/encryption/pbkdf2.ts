import { pbkdf2Async } from '@noble/hashes/pbkdf2'
import { sha512 } from '@noble/hashes/sha2'

/** PBKDF2 with SHA-512. Browsers withhold their own on plain HTTP, and the stand-in is many times slower. */
export async function pbkdf2(password: string, salt: string, rounds: number, bytes: number): Promise<Uint8Array> {
  const { subtle } = globalThis.crypto as Partial<Crypto>
  if (subtle === undefined) return pbkdf2Async(sha512, password, salt, { c: rounds, dkLen: bytes })
  const encoder = new TextEncoder()
  const key = await subtle.importKey('raw', encoder.encode(password), 'PBKDF2', false, ['deriveBits'])
  const algorithm = { name: 'PBKDF2', hash: 'SHA-512', salt: encoder.encode(salt), iterations: rounds }
  return new Uint8Array(await subtle.deriveBits(algorithm, key, bytes * 8))
}
