import { cbc } from '@noble/ciphers/aes'
import type { Key } from './root-key'
import { fromBase64, sodium } from './sodium'

export const PREFIX_001 = '001'

function decryptWithZeroIv(base64: string, hexKey: string): string {
  return sodium.to_string(cbc(sodium.from_hex(hexKey), new Uint8Array(16)).decrypt(fromBase64(base64)))
}

/**
 * The item's key has no prefix and no hash, and the content's hash lies in a field of its own. Keys from 003 on never
 * wrote this, and must not be lent to something so weak.
 */
export function decrypt001(content: string, itemKeyText: string, hash: unknown, key: Key): string | undefined {
  if (key.version > '002') return undefined
  try {
    const itemKey = decryptWithZeroIv(itemKeyText, key.key)
    if (!/^[0-9a-f]{128}$/i.test(itemKey)) return undefined
    // Later apps and their backups drop the field.
    if (typeof hash === 'string' && hash !== '') {
      const authKey = sodium.from_hex(itemKey.slice(64))
      if (!sodium.crypto_auth_hmacsha256_verify(sodium.from_hex(hash), content, authKey)) return undefined
    }
    return decryptWithZeroIv(content.slice(PREFIX_001.length), itemKey.slice(0, 64))
  } catch {
    return undefined
  }
}
