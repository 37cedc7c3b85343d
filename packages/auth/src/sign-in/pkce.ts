import { Unauthorized, sha256Hex, type ShortLivedState } from '@notewarden/platform'
import { z } from 'zod'
import type { Proof } from '../second-factors/second-factors'

const CHALLENGE_SECONDS = 3600

export const pkceSchema = z.string().min(1).max(256)

export function wrongCredentials(): Unauthorized {
  return new Unauthorized('Invalid email or password')
}

/** Not RFC 7636: the apps encode the digest's hexadecimal text. */
function challengeOf(verifier: string): string {
  return Buffer.from(sha256Hex(verifier)).toString('base64url')
}

/** A digest, so that every entry is small. */
function keyOf(challenge: string): string {
  return `pkce:${sha256Hex(challenge)}`
}

/** A stored challenge is the proof that this account passed the first step of a sign-in, and with which factors. */
export class Challenges {
  constructor(private readonly state: ShortLivedState) {}

  /** `asker` is the account or the address that it counts against. */
  remember(challenge: string, userUuid: string | undefined, proof: Proof, asker: string): Promise<void> {
    const value = `${userUuid ?? ''} ${proof.stamp} ${proof.sessionUuid ?? ''}`
    return this.state.set(keyOf(challenge), value, CHALLENGE_SECONDS, asker)
  }

  /** The first attempt spends it, right or wrong. */
  async spend(verifier: string, userUuid: string | undefined): Promise<Proof> {
    const [owner, stamp = '', sessionUuid] = (await this.state.take(keyOf(challengeOf(verifier))))?.split(' ') ?? []
    if (owner !== (userUuid ?? '')) throw wrongCredentials()
    return { stamp, sessionUuid }
  }
}
