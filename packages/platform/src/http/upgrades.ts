import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'

/** Takes over some of the connections that ask for another protocol. */
export interface Upgrades {
  accepts(request: IncomingMessage): boolean
  handle(request: IncomingMessage, socket: Duplex, head: Buffer): void
  /** Ends every connection that it has taken, at once. */
  close(): void
}

type MarkedRequest = IncomingMessage & { asksToUpgrade?: boolean }

/**
 * A server with an `upgrade` listener gives it every request that has an Upgrade header, such as curl's offer of h2c.
 * Node decides by the request's `upgrade` property; `shouldUpgradeCallback`, the proper way, needs Node 22.21.
 */
export function upgradeOnlyAccepted(requestPrototype: IncomingMessage, upgrades: Upgrades): void {
  Object.defineProperty(requestPrototype, 'upgrade', {
    get(this: MarkedRequest): boolean {
      // An upgrade is also the one way to stop the parser, which would go through all that a closed connection sent.
      if (this.socket.destroyed) return true
      return this.asksToUpgrade === true && (this.method === 'CONNECT' || upgrades.accepts(this))
    },
    set(this: MarkedRequest, value: boolean | null) {
      this.asksToUpgrade = Boolean(value)
    },
  })
}
