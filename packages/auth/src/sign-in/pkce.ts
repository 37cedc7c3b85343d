import { sha256Hex, type ShortLivedState } from '@notewarden/platform'

const CHALLENGE_SECONDS = 3600

/** Not RFC 7636: the apps encode the digest's hexadecimal text. */
function challengeOf(verifier: string): string {
  return Buffer.from(sha256Hex(verifier)).toString('base64url')
}

/** A stored challenge is the proof that this account passed the first step of a sign-in. */
export class Challenges {
  constructor(private readonly state: ShortLivedState) {}

  remember(challenge: string, userUuid: string | undefined): Promise<void> {
    return this.state.set(`pkce:${challenge}`, userUuid ?? '', CHALLENGE_SECONDS)
  }

  /** The first attempt spends it, right or wrong. */
  async spend(verifier: string, userUuid: string | undefined): Promise<boolean> {
    return (await this.state.take(`pkce:${challengeOf(verifier)}`)) === (userUuid ?? '')
  }
}
