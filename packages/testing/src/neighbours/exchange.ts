import { once } from 'node:events'
import { Agent, request, type IncomingMessage } from 'node:http'
import { connect, type Socket } from 'node:net'
import type { Device } from '../device'
import type { WireRequest } from '../fuzz/requests'

const KEPT_BYTES = 1000
const LARGE_BODY_BYTES = 100_000

// Not kept alive between loads, where the server may have closed it.
const newAgent = (): Agent => new Agent({ keepAlive: true, timeout: 2000 })
const sharedAgent = newAgent()

export interface Outcome {
  status: number
  bytes: number
  /** Enough to read a refusal. */
  beginning: string
}

/** Resolves with the head of the answer, and reads none of its body. */
export async function begin(url: string, { method, path, headers, body }: WireRequest): Promise<IncomingMessage> {
  // A large body gets its own connection. While it was being made, the server may have closed an idle one unnoticed,
  // and it closes on the rest of a refused body that does not come soon.
  const agent = body.length > LARGE_BODY_BYTES ? newAgent() : sharedAgent
  const options = { agent, method, path, headers: { ...headers, 'content-length': Buffer.byteLength(body) } }
  const sent = request(url, options).end(Buffer.from(body))
  const [answer] = (await once(sent, 'response')) as [IncomingMessage]
  sent.on('error', () => undefined)
  return answer.on('error', () => undefined)
}

/** Counts the answer without keeping it. */
export async function exchange(url: string, wire: WireRequest): Promise<Outcome> {
  const answer = await begin(url, wire)
  const outcome = { status: answer.statusCode ?? 0, bytes: 0, beginning: '' }
  for await (const piece of answer as AsyncIterable<Buffer>) {
    outcome.beginning ||= piece.toString('utf8', 0, KEPT_BYTES)
    outcome.bytes += piece.length
  }
  return outcome
}

export function from({ token }: Pick<Device, 'token'>, method: string, path: string, body?: unknown): WireRequest {
  return { method, path, headers: { authorization: `Bearer ${token}` }, body: JSON.stringify(body) ?? '' }
}

/** A connection that sends this, if anything, and reads nothing until it is resumed. */
export async function silentConnection(url: string, text = '', localAddress?: string): Promise<Socket> {
  const { hostname, port } = new URL(url)
  const socket = connect({ host: hostname, port: Number(port), localAddress }).pause()
  await once(socket, 'connect')
  socket.on('error', () => undefined).write(text)
  return socket
}
