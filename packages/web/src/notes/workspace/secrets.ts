import { decryptString, encryptString, type Keyring, type RootKey, type Tokens } from '@notewarden/client'
import type { KeyParams } from '@notewarden/protocol'

export interface Secrets {
  /** The current one first. Its key params are the last that this device has seen. */
  rootKeys: Keyring['rootKeys']
  /** None in a local notebook. */
  account?: { uuid: string; email: string }
  tokens?: Tokens
  /** The nonce of a password that is being replaced. Once it has been, a new items key is due. */
  retiring?: string
}

/** `id` is new with every sign-in from scratch and every local notebook. */
export type Profile = { id: string; isLocal: boolean } & (
  { secrets: Secrets } | { passcodeParams: KeyParams; wrapped: string }
)

export function seal(id: string, secrets: Secrets, passcodeKey: RootKey | undefined): Profile {
  const isLocal = secrets.account === undefined
  if (passcodeKey === undefined) return { id, isLocal, secrets }
  const wrapped = encryptString(JSON.stringify(secrets), passcodeKey.key, id)
  return { id, isLocal, passcodeParams: passcodeKey.keyParams, wrapped }
}

/** Undefined when it takes a passcode, and this is not its key. */
export function unseal(profile: Profile, passcodeKey: RootKey | undefined): Secrets | undefined {
  if ('secrets' in profile) return profile.secrets
  const json = passcodeKey && decryptString(profile.wrapped, passcodeKey, profile.id)
  return json === undefined ? undefined : (JSON.parse(json) as Secrets)
}

export function withRootKey(secrets: Secrets, current: RootKey): Secrets {
  return { ...secrets, rootKeys: [current, ...secrets.rootKeys.filter(({ key }) => key !== current.key)] }
}
