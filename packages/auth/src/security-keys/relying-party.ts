import { errorMessage, sha256Hex, Unauthorized, type Context } from '@notewarden/platform'
import type { AuthenticatorTransportFuture } from '@simplewebauthn/server'
import { z } from 'zod'
import type { UserRow } from '../users/user-store'
import type { SecurityKeyRow } from './key-store'
import { loadHelpers, loadLibrary } from './library'

const CHALLENGE_SECONDS = 300
const MAX_CREDENTIAL_ID_LENGTH = 1364
const ALGORITHMS = [-8, -7, -257]

const credentialSchema = z.object({
  id: z.string().max(MAX_CREDENTIAL_ID_LENGTH),
  rawId: z.string(),
  type: z.literal('public-key'),
})

export const attestationSchema = credentialSchema.extend({
  response: z.object({
    clientDataJSON: z.string(),
    attestationObject: z.string(),
    transports: z.array(z.string().max(32)).max(16).nullish(),
  }),
})
export type Attestation = z.infer<typeof attestationSchema>

export const assertionSchema = credentialSchema.extend({
  response: z.object({ clientDataJSON: z.string(), authenticatorData: z.string(), signature: z.string() }),
})
type Assertion = z.infer<typeof assertionSchema>

export type Credential = Pick<SecurityKeyRow, 'credential_id' | 'public_key' | 'counter' | 'transports'>
export type CredentialName = Pick<Credential, 'credential_id' | 'transports'>

interface Expectations {
  expectedChallenge: () => boolean
  expectedOrigin: string[]
  expectedRPID: string[]
  requireUserVerification: boolean
}

type Purpose = 'registration' | 'sign-in'

function describe(key: CredentialName): { id: string; transports: AuthenticatorTransportFuture[] } {
  return { id: key.credential_id, transports: JSON.parse(key.transports) as AuthenticatorTransportFuture[] }
}

/** Each challenge has an entry of its own, so asking for a new one voids no other. */
function challengeKey(purpose: Purpose, userUuid: string, challenge: string): string {
  return `webauthn:${sha256Hex(`${purpose} ${userUuid} ${challenge}`)}`
}

/** We ask for no statement of the key's maker. Checking one would fetch the addresses that its certificates name. */
async function withoutStatement(attestationObject: string): Promise<string> {
  const { decodeAttestationObject, isoBase64URL, isoCBOR } = await loadHelpers()
  const bare = new Map<string, Parameters<typeof isoCBOR.encode>[0]>([
    ['fmt', 'none'],
    ['attStmt', new Map()],
    ['authData', decodeAttestationObject(isoBase64URL.toBuffer(attestationObject)).get('authData')],
  ])
  return isoBase64URL.fromBuffer(isoCBOR.encode(bare))
}

/** The server's half of the two WebAuthn ceremonies. */
export class RelyingParty {
  constructor(private readonly context: Context) {}

  async registrationOptions(user: UserRow, existing: readonly CredentialName[]): Promise<object> {
    const { generateRegistrationOptions } = await loadLibrary()
    const { settings } = this.context
    const options = await generateRegistrationOptions({
      rpID: settings.U2F_RELYING_PARTY_ID,
      rpName: settings.U2F_RELYING_PARTY_NAME,
      userName: user.email,
      attestationType: 'none',
      supportedAlgorithmIDs: ALGORITHMS,
      excludeCredentials: existing.map(describe),
      authenticatorSelection: {
        authenticatorAttachment: 'cross-platform',
        residentKey: 'discouraged',
        userVerification: this.userVerification,
      },
    })
    await this.remember('registration', user.uuid, options.challenge, user.uuid)
    // The apps take the id as plain text.
    return { ...options, user: { id: user.uuid, name: user.email, displayName: user.email } }
  }

  async verifyRegistration(userUuid: string, attestation: Attestation, publicUrl: string): Promise<Credential> {
    const { verifyRegistrationResponse } = await loadLibrary()
    const { clientDataJSON, attestationObject, transports } = attestation.response
    const isPending = await this.spendChallenge('registration', userUuid, clientDataJSON)
    try {
      if (!isPending) throw new Error('The request has expired or was answered already. Try again.')
      const response = { clientDataJSON, attestationObject: await withoutStatement(attestationObject) }
      const { registrationInfo } = await verifyRegistrationResponse({
        ...(await this.expectationsFor(clientDataJSON, publicUrl)),
        response: { ...attestation, response, clientExtensionResults: {} },
        supportedAlgorithmIDs: ALGORITHMS,
      })
      if (registrationInfo?.credential.id !== attestation.id) throw new Error('Its answer names another credential.')
      const { id, publicKey, counter } = registrationInfo.credential
      const public_key = Buffer.from(publicKey).toString('base64url')
      return { credential_id: id, public_key, counter, transports: JSON.stringify(transports ?? []) }
    } catch (error) {
      throw new Unauthorized(`The security key was not added: ${errorMessage(error)}`)
    }
  }

  /** Without an account, the challenge is for show. */
  async signInOptions(userUuid: string | undefined, keys: readonly CredentialName[], asker: string): Promise<object> {
    const { generateAuthenticationOptions } = await loadLibrary()
    const options = await generateAuthenticationOptions({
      rpID: this.context.settings.U2F_RELYING_PARTY_ID,
      allowCredentials: keys.map(describe),
      userVerification: this.userVerification,
    })
    if (userUuid !== undefined) await this.remember('sign-in', userUuid, options.challenge, asker)
    return options
  }

  /** Resolves to the key's new counter when the assertion holds. */
  async verifyAssertion(key: SecurityKeyRow, assertion: Assertion, publicUrl: string): Promise<number | undefined> {
    const { verifyAuthenticationResponse } = await loadLibrary()
    if (!(await this.spendChallenge('sign-in', key.user_uuid, assertion.response.clientDataJSON))) return undefined
    const publicKey = new Uint8Array(Buffer.from(key.public_key, 'base64url'))
    try {
      const { verified, authenticationInfo } = await verifyAuthenticationResponse({
        ...(await this.expectationsFor(assertion.response.clientDataJSON, publicUrl)),
        response: { ...assertion, clientExtensionResults: {} },
        credential: { id: key.credential_id, publicKey, counter: key.counter },
      })
      return verified ? authenticationInfo.newCounter : undefined
    } catch (error) {
      // The library throws for a wrong origin or relying party, which the operator may have to fix.
      this.context.logger.info(`A security key was refused: ${JSON.stringify(errorMessage(error).slice(0, 300))}`)
      return undefined
    }
  }

  private get userVerification(): 'required' | 'preferred' {
    return this.context.settings.U2F_REQUIRE_USER_VERIFICATION ? 'required' : 'preferred'
  }

  /** Our own app binds a key to this server's host. A key signs its host, so one for another host is of no use here. */
  private async expectationsFor(clientDataJSON: string, publicUrl: string): Promise<Expectations> {
    const { decodeClientDataJSON } = await loadHelpers()
    const { settings } = this.context
    const own = URL.parse(publicUrl)
    const isOwnApp = settings.WEB_APP && own !== null && decodeClientDataJSON(clientDataJSON).origin === own.origin
    const configuredHost = settings.U2F_EXPECTED_ORIGIN.includes(own?.origin ?? '')
      ? [settings.U2F_RELYING_PARTY_ID]
      : []
    return {
      // `spendChallenge` has judged it, outside the library, where a Redis outage cannot pass for a wrong answer.
      expectedChallenge: () => true,
      expectedOrigin: isOwnApp ? [own.origin] : settings.U2F_EXPECTED_ORIGIN,
      expectedRPID: isOwnApp ? [own.hostname, ...configuredHost] : [settings.U2F_RELYING_PARTY_ID],
      requireUserVerification: settings.U2F_REQUIRE_USER_VERIFICATION,
    }
  }

  private remember(purpose: Purpose, userUuid: string, challenge: string, asker: string): Promise<void> {
    return this.context.shortLived.set(challengeKey(purpose, userUuid, challenge), 'pending', CHALLENGE_SECONDS, asker)
  }

  private async spendChallenge(purpose: Purpose, userUuid: string, clientDataJSON: string): Promise<boolean> {
    const { decodeClientDataJSON } = await loadHelpers()
    let challenge: string
    try {
      challenge = z.string().parse(decodeClientDataJSON(clientDataJSON).challenge)
    } catch {
      return false
    }
    return (await this.context.shortLived.take(challengeKey(purpose, userUuid, challenge))) !== undefined
  }
}
