import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'

const queuedAnswers = new WeakMap<Socket, Set<ServerResponse>>()

function watch(socket: Socket): Set<ServerResponse> {
  const queued = new Set<ServerResponse>()
  queuedAnswers.set(socket, queued)
  socket.once('close', () => {
    for (const response of queued) Object.defineProperty(response.destroy(), 'closed', { value: true }).emit('close')
  })
  return queued
}

/**
 * Node does not tell an answer that waits behind another that their connection has closed. Whatever streams into it
 * would wait for good, and keep its file or its connection to a service.
 */
export function closeQueuedAnswer({ socket }: IncomingMessage, response: ServerResponse): void {
  if (response.socket !== null) return
  const queued = queuedAnswers.get(socket) ?? watch(socket)
  queued.add(response)
  response.once('socket', () => queued.delete(response))
}
