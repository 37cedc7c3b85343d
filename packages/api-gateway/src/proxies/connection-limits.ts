import type { ServerResponse } from 'node:http'
import { Places, TooManyAtOnce, accountOf, networkOf, openFileLimit, whenOver } from '@notewarden/platform'
import type { ConnectionLimits, Identity, Settings } from '@notewarden/platform'
import proxyAddr from 'proxy-addr'

/** A connection can hold a file and a connection to a service too, and websockets have half of all. */
const FILES_PER_CONNECTION = 5
const WHEN_CROWDED = { address: 64, account: 16 }
/** Half of the lowest limit that an account can have. */
const QUIET_BELOW = 4

export function connectionLimits(settings: Settings): ConnectionLimits {
  const isTrusted = proxyAddr.compile(settings.TRUST_PROXY)
  const total = Math.min(settings.MAX_CONNECTIONS, Math.floor(openFileLimit() / FILES_PER_CONNECTION))
  return { total, perAddress: settings.MAX_CONNECTIONS_PER_ADDRESS, isProxy: (address) => isTrusted(address, 0) }
}

function hold(
  places: Places,
  holder: string,
  response: ServerResponse,
  limit: (allowed: number) => string,
  atMost = Infinity,
): void {
  const allowed = Math.min(places.allowed, atMost)
  if (places.heldBy(holder) >= allowed) throw new TooManyAtOnce(limit(allowed))
  places.take(holder)
  void whenOver(response).then(() => places.giveBack(holder))
}

/** Counts requests from their head to the last byte of their answer, by whoever is behind them. */
export class RequestsUnderWay {
  private readonly byAddress: Places
  private readonly byAccount: Places
  private readonly withoutSession: Places
  private readonly crowdedAbove: number

  constructor(settings: Settings) {
    const { total, perAddress } = connectionLimits(settings)
    this.crowdedAbove = perAddress / 2
    const eachWhenCrowded = WHEN_CROWDED.address
    this.byAddress = new Places({ total, each: perAddress, eachWhenCrowded })
    // Half, so that strangers behind a proxy that is not trusted leave room for its accounts.
    this.withoutSession = new Places({ total, each: Math.floor(perAddress / 2), eachWhenCrowded })
    const each = settings.MAX_CONNECTIONS_PER_ACCOUNT
    this.byAccount = new Places({ total, each, eachWhenCrowded: WHEN_CROWDED.account })
  }

  countAddress(address: string, response: ServerResponse): void {
    hold(
      this.byAddress,
      networkOf(address),
      response,
      (allowed) => `This address may have ${allowed} requests under way (MAX_CONNECTIONS_PER_ADDRESS).`,
    )
  }

  isQuiet(userUuid: string): boolean {
    return this.byAccount.heldBy(userUuid) < QUIET_BELOW
  }

  countCaller(identity: Identity, address: string, response: ServerResponse): void {
    // An office, or a proxy that is not trusted, is divided among its accounts as the server is.
    const isCrowded = this.byAddress.heldBy(networkOf(address)) > this.crowdedAbove
    const account = accountOf(identity)
    if (account !== undefined) {
      hold(
        this.byAccount,
        account,
        response,
        (allowed) => `This account may have ${allowed} requests under way (MAX_CONNECTIONS_PER_ACCOUNT).`,
        isCrowded ? WHEN_CROWDED.account : Infinity,
      )
    } else if (identity.kind === 'nobody') {
      hold(
        this.withoutSession,
        networkOf(address),
        response,
        (allowed) =>
          `This address may have ${allowed} requests without a session under way (MAX_CONNECTIONS_PER_ADDRESS).`,
        isCrowded ? WHEN_CROWDED.address : Infinity,
      )
    }
  }
}
