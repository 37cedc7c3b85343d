import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { letOthersIn } from '../../slices'
import { isChunked } from './read-body'

export const MAX_PIPELINED = { ofConnection: 128, inAll: 2048 }
/** After its connection has closed. Otherwise each of a flood of connections would be parsed into the same free places. */
const PLACES_HELD_MILLISECONDS = 1000

/**
 * Node hands over every request that a connection has sent at once, and keeps all their answers until they are read.
 * Here a request begins only when the answer before it has left, and a connection with too many waiting is closed.
 */
export function oneAtATime(handle: RequestListener): RequestListener {
  const waitingOn = new WeakMap<Socket, { count: number }>()
  let waitingInAll = 0

  function watch(socket: Socket): { count: number } {
    const waiting = { count: 0 }
    waitingOn.set(socket, waiting)
    socket.once('close', () => {
      if (waiting.count > 0) setTimeout(() => (waitingInAll -= waiting.count), PLACES_HELD_MILLISECONDS).unref()
    })
    return waiting
  }

  function handleIfOpen(request: IncomingMessage, response: ServerResponse): void {
    if (!request.socket.destroyed) handle(request, response)
  }

  return (request: IncomingMessage, response: ServerResponse) => {
    const { socket } = request
    if (socket.destroyed) return
    if (response.socket !== null) {
      // In a flood, the rest of this read closes the connection, and the work would be for nothing.
      const mayBeFlood = waitingInAll === MAX_PIPELINED.inAll || isChunked(request)
      if (mayBeFlood) setImmediate(handleIfOpen, request, response)
      else handle(request, response)
      return
    }
    const waiting = waitingOn.get(socket) ?? watch(socket)
    if (waiting.count === MAX_PIPELINED.ofConnection || waitingInAll === MAX_PIPELINED.inAll) {
      socket.destroy()
      return
    }
    waiting.count++
    waitingInAll++
    async function begin(): Promise<void> {
      await letOthersIn()
      if (socket.destroyed) return
      waiting.count--
      waitingInAll--
      handle(request, response)
    }
    // Node is still in the middle of handing over the socket when it says so.
    response.once('socket', () => setImmediate(() => void begin()))
  }
}
