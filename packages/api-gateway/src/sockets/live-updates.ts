import { STATUS_CODES, type IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Signals, SocketSignal } from '@notewarden/domain-events'
import { Unauthorized, Unavailable, describeError, errorMessage, networkOf, toHttpError } from '@notewarden/platform'
import type { HttpError, SocketSessions, Upgrades } from '@notewarden/platform'
import type { WebSocketServer } from 'ws'
import { connectionLimits } from '../proxies/connection-limits'
import { createOriginReader } from '../proxies/origin'
import { basePathOf, withoutBasePath } from '../proxies/spelling'
import type { GatewayContext } from '../gateway'
import { OpenSockets } from './open-sockets'

const SOCKET_URL = /^\/(?:v1\/sockets\/?)?(?:\?(.*))?$/
const ROUND_MILLISECONDS = 30_000
const MAX_MESSAGE_BYTES = 256
const MAX_FRAGMENTS = 16
const MAX_TICKET_LENGTH = 256
const MAX_HANDSHAKES = 5000

async function loadWebSocketServer(): Promise<WebSocketServer> {
  const { WebSocketServer } = await import('ws')
  return new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_MESSAGE_BYTES,
    maxFragments: MAX_FRAGMENTS,
    // One read can bring ten thousand frames. This takes one of each socket in a turn.
    allowSynchronousEvents: false,
  })
}

function refuse(socket: Duplex, refusal: HttpError): void {
  const body = JSON.stringify(refusal.toBody())
  const headers = {
    ...refusal.headers,
    Connection: 'close',
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': Buffer.byteLength(body),
  }
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`)
  const answer = [`HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`, ...lines, '', body].join('\r\n')
  socket.end(answer, () => socket.destroy())
}

const badTicket = (): HttpError =>
  new Unauthorized('Send a fresh ticket from POST /v1/sockets/tokens as "authToken".', 'invalid-auth')

/** The websockets on the gateway's port. */
export async function openLiveUpdates(
  { settings, logger }: Pick<GatewayContext, 'settings' | 'logger'>,
  sessions: SocketSessions,
  signals: Signals,
): Promise<Upgrades> {
  const basePath = basePathOf(settings.PUBLIC_URL)
  const matchUrl = ({ url = '' }: IncomingMessage): string[] | null => SOCKET_URL.exec(withoutBasePath(url, basePath))
  const limits = connectionLimits(settings)
  const readOrigin = createOriginReader(settings)
  const sockets = new OpenSockets(limits.perAddress)
  // A session can end between its check and the opening of its socket, so each handshake notes what it missed.
  const handshakes = new Map<Duplex, SocketSignal[]>()
  let server: Promise<WebSocketServer> | undefined
  let isStopping = false

  const feed = await signals.listenForSockets((signal) => {
    if (signal.kind !== 'push') for (const missed of handshakes.values()) missed.push(signal)
    sockets.obey(signal)
  })
  const rounds = setInterval(() => {
    sockets.ping()
    sockets.recheck(sessions).catch((error) => logger.warn(`Cannot recheck the websockets: ${errorMessage(error)}`))
  }, ROUND_MILLISECONDS).unref()

  async function admit(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const notNow = (): HttpError => new Unavailable('Live updates are not available. Try again in a moment.')
    if (isStopping || !feed.isLive() || handshakes.size >= MAX_HANDSHAKES) throw notNow()
    const ticket = new URLSearchParams(matchUrl(request)?.[1]).get('authToken')
    if (!ticket || ticket.length > MAX_TICKET_LENGTH) throw badTicket()

    const { address } = readOrigin(request)
    const missed: SocketSignal[] = []
    handshakes.set(socket, missed)
    const owner = await sessions.redeemTicket(ticket)
    if (owner === null) throw badTicket()
    server ??= loadWebSocketServer()
    const webSockets = await server
    for (const signal of missed) {
      if (signal.kind !== 'sessions-ended') throw notNow()
      if (signal.sessionUuids.includes(owner.sessionUuid)) throw badTicket()
    }
    const visitor = { ...owner, network: limits.isProxy(address) ? undefined : networkOf(address) }
    sockets.refuseBeyondLimits(visitor)
    webSockets.handleUpgrade(request, socket, head, (webSocket) => sockets.add(visitor, webSocket))
  }

  return {
    accepts: (request) => request.headers.upgrade?.toLowerCase() === 'websocket' && matchUrl(request) !== null,
    handle(request, socket, head) {
      // Node has removed its own listener, and an error without one would end the process.
      socket.on('error', destroyItself)
      admit(request, socket, head)
        .catch((error: unknown) => {
          const refusal = toHttpError(error)
          if (refusal.status === 500) logger.error('A websocket could not be opened.', describeError(error))
          refuse(socket, refusal)
        })
        .finally(() => handshakes.delete(socket))
    },
    close() {
      isStopping = true
      clearInterval(rounds)
      for (const socket of handshakes.keys()) socket.destroy()
      sockets.closeAll('stopping')
    },
  }
}

/** Not a closure, which would keep the request in memory for as long as the socket. */
function destroyItself(this: Duplex): void {
  this.destroy()
}
