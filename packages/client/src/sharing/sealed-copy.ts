import { deriveRootKey, type Derive } from '../encryption/root-key'
import { sodium } from '../encryption/sodium'
import type { Publication } from './publication'

/** The sizes that the server accepts. A test holds the two lists together, so that a page need not load its schemas. */
export const PADDED_SIZES = [4096, 16_384, 65_536, 262_144, 1_048_576, 4_194_304]

const NONCE_BYTES = 24
const LAYER_BYTES = NONCE_BYTES + 16
const OPEN = 0
const LOCKED = 1
const SPACE = 0x20

/** Both are hexadecimal. */
export interface LinkKeys {
  linkKey: string
  passphraseKey?: string
}

export class TooLargeToShare extends Error {
  constructor() {
    super('This is too large to share. A link holds up to 4 MB of text.')
  }
}

function seal(plain: Uint8Array, hexKey: string): Uint8Array {
  const sealed = new Uint8Array(plain.length + LAYER_BYTES)
  const nonce = sodium.randombytes_buf(NONCE_BYTES)
  sealed.set(nonce)
  sealed.set(sodium.crypto_secretbox_easy(plain, nonce, sodium.from_hex(hexKey)), NONCE_BYTES)
  return sealed
}

function unseal(sealed: Uint8Array, hexKey: string): Uint8Array | undefined {
  try {
    const nonce = sealed.subarray(0, NONCE_BYTES)
    const box = sealed.subarray(NONCE_BYTES)
    return sodium.crypto_secretbox_open_easy(box, nonce, sodium.from_hex(hexKey))
  } catch {
    return undefined
  }
}

/** The link's key is the salt, so the server cannot even begin to guess. */
export async function derivePassphraseKey(
  linkKey: string,
  passphrase: string,
  derive: Derive = deriveRootKey,
): Promise<string> {
  const keyParams = { version: '004', identifier: 'share link', pw_nonce: linkKey } as const
  return (await derive(passphrase.normalize(), keyParams)).rootKey.key
}

/** A nonce and a ciphertext, and nothing that tells it from random bytes. A passphrase adds an inner layer. */
export function sealCopy(publication: Publication, { linkKey, passphraseKey }: LinkKeys): Uint8Array {
  const json = sodium.from_string(JSON.stringify(publication))
  const overhead = 1 + LAYER_BYTES * (passphraseKey ? 2 : 1)
  const size = PADDED_SIZES.find((candidate) => candidate >= json.length + overhead)
  if (size === undefined) throw new TooLargeToShare()
  const padded = new Uint8Array(size - overhead).fill(SPACE)
  padded.set(json)
  const marked = new Uint8Array(size - LAYER_BYTES)
  marked[0] = passphraseKey ? LOCKED : OPEN
  marked.set(passphraseKey ? seal(padded, passphraseKey) : padded, 1)
  return seal(marked, linkKey)
}

/** `locked`: the passphrase is missing or wrong. Undefined: these bytes are not this link's. */
export function openCopy(sealed: Uint8Array, { linkKey, passphraseKey }: LinkKeys): unknown {
  const marked = unseal(sealed, linkKey)
  if (marked === undefined) return undefined
  const padded = marked[0] === OPEN ? marked.subarray(1) : unseal(marked.subarray(1), passphraseKey ?? '')
  return padded === undefined ? 'locked' : JSON.parse(sodium.to_string(padded))
}
