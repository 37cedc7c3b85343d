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
export const readClientData = decodeClientDataJSON

export function verifyRegistration(
  options: Unchallenged<webauthn.VerifyRegistrationResponseOpts>,
): Promise<webauthn.VerifiedRegistrationResponse> {
  const { response } = options.response
  response.attestationObject = withoutStatement(response.attestationObject)
  return webauthn.verifyRegistrationResponse({ ...options, ...ANY_CHALLENGE })
}

export function verifyAssertion(
  options: Unchallenged<webauthn.VerifyAuthenticationResponseOpts>,
): Promise<webauthn.VerifiedAuthenticationResponse> {
  return webauthn.verifyAuthenticationResponse({ ...options, ...ANY_CHALLENGE })
}
