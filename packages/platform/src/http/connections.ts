import { readFileSync } from 'node:fs'
import type { RequestListener, Server } from 'node:http'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { networkOf } from '../short-lived/limits'
import { TooManyAtOnce, Unavailable, type HttpError } from './wire/errors'
import { sendJson } from './wire/respond'

/** Connections beyond a limit that are kept for a moment, so that they can be told why. */
const REFUSED = { atOnce: 64, milliseconds: 2000 }

export interface ConnectionLimits {
  total: number
  perAddress: number
  /** A trusted proxy speaks for many. Its visitors are counted by their requests. */
  isProxy(address: string): boolean
}

interface Group {
  name: string
  size: number
  /** Those without a request, the longest idle first. */
  idle: Set<Connection>
}

interface Connection {
  socket: Socket
  ends: string
  groups: Group[]
  refusal?: HttpError
}

/** Infinite where the system does not say. */
export function openFileLimit(): number {
  try {
    return Number(/Max open files +(\d+)/.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity)
  } catch {
    return Infinity
  }
}

/** With TLS a request has another socket object than the one that was accepted, but the same ends. */
function endsOf({ remoteAddress, remotePort, localAddress }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`
}

/** Bounds the connections of an address and of the server. An idle one makes way for a new one; a busy one never does. */
export class Connections {
  private readonly all: Group = { name: '', size: 0, idle: new Set() }
  private readonly byNetwork = new Map<string, Group>()
  private readonly byEnds = new Map<string, Connection>()
  private refused = 0

  constructor(private readonly limits: ConnectionLimits) {}

  watch(server: Server): void {
    server.on('connection', (socket: Socket) => this.accept(socket))
  }

  guard(handle: RequestListener): RequestListener {
    return (request, response) => {
      const connection = this.byEnds.get(endsOf(request.socket))
      if (connection?.refusal !== undefined) {
        const { status, headers } = connection.refusal
        response.setHeaders(new Map(Object.entries({ ...headers, Connection: 'close' })))
        sendJson(response, status, connection.refusal.toBody())
        return
      }
      if (connection !== undefined) {
        for (const { idle } of connection.groups) idle.delete(connection)
        response.once('close', () => connection.groups.forEach(({ idle }) => idle.add(connection)))
      }
      handle(request, response)
    }
  }

  /** For a connection that becomes a websocket, which has limits of its own. */
  handOver(socket: Duplex): void {
    const connection = this.byEnds.get(endsOf(socket as Socket))
    if (connection !== undefined) this.forget(connection)
  }

  private accept(socket: Socket): void {
    const connection: Connection = { socket, ends: endsOf(socket), groups: [] }
    const own = this.groupOf(socket.remoteAddress ?? '')
    const { perAddress, total } = this.limits
    if (own !== undefined && !this.makeRoom(own, perAddress)) {
      const limit = `This address has ${perAddress} busy connections (MAX_CONNECTIONS_PER_ADDRESS).`
      this.refuse(connection, new TooManyAtOnce(limit))
    } else if (!this.makeRoom(this.all, total)) {
      const limit = `The server has ${total} busy connections (MAX_CONNECTIONS). Try again in a moment.`
      this.refuse(connection, new Unavailable(limit))
    } else {
      if (own !== undefined) this.byNetwork.set(own.name, own)
      connection.groups = own === undefined ? [this.all] : [this.all, own]
    }
    for (const group of connection.groups) {
      group.size++
      group.idle.add(connection)
    }
    this.byEnds.set(connection.ends, connection)
    socket.once('close', () => this.forget(connection))
  }

  private groupOf(address: string): Group | undefined {
    if (this.limits.isProxy(address)) return undefined
    const name = networkOf(address)
    return this.byNetwork.get(name) ?? { name, size: 0, idle: new Set() }
  }

  private makeRoom({ size, idle }: Group, limit: number): boolean {
    if (size < limit) return true
    const [longestIdle] = idle
    if (longestIdle === undefined) return false
    this.forget(longestIdle)
    longestIdle.socket.destroy()
    return true
  }

  private refuse(connection: Connection, refusal: HttpError): void {
    const { socket } = connection
    if (this.refused === REFUSED.atOnce) {
      socket.destroy()
      return
    }
    connection.refusal = refusal
    this.refused++
    const timer = setTimeout(() => socket.destroy(), REFUSED.milliseconds)
    socket.once('close', () => {
      clearTimeout(timer)
      this.refused--
    })
  }

  private forget(connection: Connection): void {
    if (this.byEnds.get(connection.ends) === connection) this.byEnds.delete(connection.ends)
    for (const group of connection.groups.splice(0)) {
      group.idle.delete(connection)
      group.size--
      if (group.size === 0) this.byNetwork.delete(group.name)
    }
  }
}
