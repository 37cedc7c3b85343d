// Only flat values go back. A client's deeply nested one could be sent but not received, and the thread would stay busy.
import * as webauthn from '@simplewebauthn/server'
import { decodeAttestationObject, decodeClientDataJSON, isoBase64URL, isoCBOR } from '@simplewebauthn/server/helpers'

// The caller has judged the challenge, outside the library, where a Redis outage cannot pass for a wrong answer.
const ANY_CHALLENGE = { expectedChallenge: (): boolean => true }

type Unchallenged<Options> = Omit<Options, 'expectedChallenge'>

/** We ask for no statement of the key's maker. Checking one would fetch the addresses that its certificates name. */
function withoutStatement(attestationObject: string): string {
  const bare = new Map<string, Parameters<typeof isoCBOR.encode>[0]>([
    ['fmt', 'none'],
    ['attStmt', new Map()],
    ['authData', decodeAttestationObject(isoBase64URL.toBuffer(attestationObject)).get('authData')],
  ])
  return isoBase64URL.fromBuffer(isoCBOR.encode(bare))
}

export const registrationOptions = webauthn.generateRegistrationOptions
export const signInOptions = webauthn.generateAuthenticationOptions

export function readClientData(clientDataJSON: string): { challenge: string; origin: string } {
  const { challenge, origin } = decodeClientDataJSON(clientDataJSON)
  if (typeof challenge !== 'string' || typeof origin !== 'string') throw new Error('Its answer is malformed.')
  return { challenge, origin }
}

export async function verifyRegistration(
  options: Unchallenged<webauthn.VerifyRegistrationResponseOpts>,
): Promise<Pick<webauthn.WebAuthnCredential, 'id' | 'publicKey' | 'counter'> | undefined> {
  const { response } = options.response
  response.attestationObject = withoutStatement(response.attestationObject)
  const { registrationInfo } = await webauthn.verifyRegistrationResponse({ ...options, ...ANY_CHALLENGE })
  if (registrationInfo === undefined) return undefined
  const { id, publicKey, counter } = registrationInfo.credential
  return { id, publicKey, counter }
}

/** Resolves to the key's new counter when the assertion holds. */
export async function verifyAssertion(
  options: Unchallenged<webauthn.VerifyAuthenticationResponseOpts>,
): Promise<number | undefined> {
  const { verified, authenticationInfo } = await webauthn.verifyAuthenticationResponse({ ...options, ...ANY_CHALLENGE })
  return verified ? authenticationInfo.newCounter : undefined
}
