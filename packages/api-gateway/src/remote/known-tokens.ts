import { accountOf, sha256Hex, type Credentials, type Identity } from '@notewarden/platform'
import { LRUCache } from 'lru-cache'

const MAX_TOKENS = 50_000

function keyOf({ authorization, cookie = '' }: Credentials): string {
  return sha256Hex(`${authorization}\n${cookie}`)
}

/** Whose each token was when a service last said so. One that is forgotten costs a question, and nothing else. */
export class KnownTokens {
  // `max` would set aside the room for all of them at once.
  private readonly accounts = new LRUCache<string, string>({ maxSize: MAX_TOKENS, sizeCalculation: () => 1 })

  ownerOf(credentials: Credentials): string | undefined {
    return this.accounts.get(keyOf(credentials))
  }

  learn(credentials: Credentials, identity: Identity): void {
    const account = accountOf(identity)
    if (account === undefined) this.accounts.delete(keyOf(credentials))
    else this.accounts.set(keyOf(credentials), account)
  }
}
