import * as http from 'node:http'
import * as https from 'node:https'
import { urlToHttpOptions } from 'node:url'
import { STOPPING_HEADER } from '@notewarden/platform/serving'

const CONNECT_TIMEOUT_MILLISECONDS = 2000
const AVOID_MILLISECONDS = 3000
// Far below a service's own, so that it never closes a connection that we are about to use.
const IDLE_MILLISECONDS = 30_000

export type Outgoing = Pick<http.RequestOptions, 'method' | 'path' | 'headers'> & { isUpload?: boolean }

/** One running copy of a service, and the kept-alive connections to it. */
export class Upstream {
  private readonly transport: typeof http | typeof https
  private readonly target: http.RequestOptions
  /**
   * An upload that is cut short takes its connection with it, and a service accepts one new connection in a turn. With
   * one pool for all, a poll would wait behind the connections of a flood of them.
   */
  private readonly agents: Record<'usual' | 'uploads', http.Agent>
  private avoidedUntil = 0

  constructor(origin: string) {
    const { protocol, hostname, port } = urlToHttpOptions(new URL(origin))
    this.transport = protocol === 'https:' ? https : http
    const newAgent = (): http.Agent => new this.transport.Agent({ keepAlive: true, timeout: IDLE_MILLISECONDS })
    this.agents = { usual: newAgent(), uploads: newAgent() }
    this.target = { hostname, port }
  }

  /** Of copies that are all avoided, the one whose trouble is oldest is the most likely to be back. */
  avoidedFor(now: number): number {
    return Math.max(this.avoidedUntil - now, 0)
  }

  avoid(): void {
    this.avoidedUntil = performance.now() + AVOID_MILLISECONDS
  }

  /** Calls `onConnected` when the request can be written. An error before that means that the copy saw none of it. */
  open(outgoing: Outgoing, silenceMilliseconds: number, onConnected: () => void): http.ClientRequest {
    const { hostname, port } = this.target
    const { method, path, headers, isUpload } = outgoing
    const agent = isUpload ? this.agents.uploads : this.agents.usual
    const request = this.transport.request({ hostname, port, agent, method, path, headers })
    const giveUp = (): void => void request.destroy(new Error('no answer in time'))
    request.setTimeout(silenceMilliseconds, giveUp)
    // A copy that is stopping says so in its last answers.
    request.once('response', ({ headers }) => headers[STOPPING_HEADER] !== undefined && this.avoid())
    request.once('socket', (socket) => {
      if (request.reusedSocket) {
        onConnected()
        return
      }
      const timer = setTimeout(giveUp, CONNECT_TIMEOUT_MILLISECONDS)
      request.once('close', () => clearTimeout(timer))
      socket.once(this.transport === https ? 'secureConnect' : 'connect', () => {
        clearTimeout(timer)
        onConnected()
      })
    })
    return request
  }

  /** When one kept-alive connection turns out to be dead, the others are too. */
  dropIdleConnections(): void {
    for (const { freeSockets } of Object.values(this.agents)) {
      for (const socket of Object.values(freeSockets).flat()) socket?.destroy()
    }
  }
}

/** A failure after which the same request may be sent again. */
export class RetryableError extends Error {
  constructor(
    cause: Error,
    readonly wasStaleConnection: boolean,
  ) {
    super(cause.message, { cause })
  }
}

export class Upstreams {
  readonly all: readonly Upstream[]
  private turn = 0

  constructor(origins: readonly string[]) {
    this.all = origins.map((origin) => new Upstream(origin))
  }

  /** Uses the copies in turn, and goes on to the next for as long as `attempt` fails with a `RetryableError`. */
  async use<Result>(attempt: (upstream: Upstream) => Promise<Result>): Promise<Result> {
    this.turn = (this.turn + 1) % this.all.length
    const inTurn = [...this.all.slice(this.turn), ...this.all.slice(0, this.turn)]
    let failure: unknown
    const now = performance.now()
    for (const upstream of inTurn.sort((a, b) => a.avoidedFor(now) - b.avoidedFor(now))) {
      try {
        return await onLiveConnection(upstream, attempt)
      } catch (error) {
        if (!(error instanceof RetryableError)) throw error
        upstream.avoid()
        failure = error.cause
      }
    }
    throw failure
  }
}

export function onLiveConnection<Result>(
  upstream: Upstream,
  attempt: (upstream: Upstream) => Promise<Result>,
): Promise<Result> {
  return attempt(upstream).catch((error: unknown) => {
    if (!(error instanceof RetryableError && error.wasStaleConnection)) throw error
    upstream.dropIdleConnections()
    return attempt(upstream)
  })
}

export function wasStale(request: http.ClientRequest, error: NodeJS.ErrnoException): boolean {
  return request.reusedSocket && (error.code === 'ECONNRESET' || error.code === 'EPIPE')
}
