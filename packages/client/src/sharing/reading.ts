import { refusalOf } from '../account/api'
import { patientFetch } from '../account/patient-fetch'
import type { Derive } from '../encryption/root-key'
import { ready, sodium } from '../encryption/sodium'
import { parsePublication, type Publication } from './publication'
import { derivePassphraseKey, openCopy } from './sealed-copy'

const FRAGMENT = /^#?([0-9a-f]{32})\.([\w-]{42}[AEIMQUYcgkosw048])(?![\w-])/

export type Reading =
  | { state: 'ended' }
  | { state: 'open'; publication: Publication }
  | { state: 'locked'; unlock: (passphrase: string, derive?: Derive) => Promise<Reading> }

/** A browser sends no fragment, so the key stays with the reader. */
export function linkAddress(serverUrl: string, id: string, linkKey: string): string {
  const key = sodium.to_base64(sodium.from_hex(linkKey), sodium.base64_variants.URLSAFE_NO_PADDING)
  return `${serverUrl}/share#${id}.${key}`
}

function read(sealed: Uint8Array, linkKey: string, passphraseKey?: string): Reading {
  const opened = openCopy(sealed, { linkKey, passphraseKey })
  if (opened === 'locked') {
    return {
      state: 'locked',
      unlock: async (passphrase, derive) =>
        read(sealed, linkKey, await derivePassphraseKey(linkKey, passphrase, derive)),
    }
  }
  const publication = parsePublication(opened)
  return publication ? { state: 'open', publication } : { state: 'ended' }
}

/** Needs no account. A link that never existed cannot be told from one that has ended. */
export async function readShareLink(address: string): Promise<Reading> {
  const [, id, key] = FRAGMENT.exec(new URL(address).hash) ?? []
  if (id === undefined || key === undefined) return { state: 'ended' }
  const serverUrl = address.replace(/\/share\/?(\?[^#]*)?#.*$/, '')
  const [response] = await Promise.all([patientFetch(`${serverUrl}/v1/shared/${id}`), ready])
  if (!response.ok) throw await refusalOf(response)
  const linkKey = sodium.to_hex(sodium.from_base64(key, sodium.base64_variants.URLSAFE_NO_PADDING))
  return read(new Uint8Array(await response.arrayBuffer()), linkKey)
}
