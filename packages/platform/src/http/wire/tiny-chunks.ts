import type { IncomingMessage, RequestListener } from 'node:http'
import type { Socket } from 'node:net'
import { isChunked } from './read-body'

const TINY_CHUNKS = {
  belowBytes: 512,
  /** A request has these whatever others send, since the network may cut any chunk in two. */
  own: { atFirst: 16, onePerBytes: 1024 },
  /** For all requests together. */
  spareEachSecond: 20_000,
}

type OnBody = (this: Parser, piece: Buffer) => void

/** Node's, which it keeps for the next connection. Its callbacks are numbered properties. */
interface Parser {
  constructor: { kOnBody?: number }
  incoming: IncomingMessage | null
  [callback: number]: OnBody | undefined
}

/** Within a body only an exception stops the parser. Nothing of ours is below it on the stack, so Node has to catch it. */
function stopParser(): never {
  process.setUncaughtExceptionCaptureCallback(() => process.setUncaughtExceptionCaptureCallback(null))
  throw new Error('Too many tiny chunks.')
}

/**
 * A chunk costs the same however little it holds, and one read can bring ten thousand. This closes a connection that
 * sends too many. It has to count at the parser: a request that has been answered is not told of its body.
 */
export function limitTinyChunks(handle: RequestListener): RequestListener {
  const allowances = new WeakMap<IncomingMessage, number>()
  const watched = new WeakSet<Parser>()
  const spare = { left: 0, until: 0 }

  function takeSpare(): boolean {
    const now = performance.now()
    if (now >= spare.until) Object.assign(spare, { left: TINY_CHUNKS.spareEachSecond, until: now + 1000 })
    spare.left--
    return spare.left >= 0
  }

  function admits(request: IncomingMessage, bytes: number): boolean {
    const allowance = allowances.get(request)
    if (allowance === undefined) return true
    if (bytes >= TINY_CHUNKS.belowBytes) allowances.set(request, allowance + bytes / TINY_CHUNKS.own.onePerBytes)
    else if (allowance >= 1) allowances.set(request, allowance - 1)
    else return takeSpare()
    return true
  }

  function watch(parser: Parser): void {
    const { kOnBody } = parser.constructor
    const deliver = kOnBody === undefined ? undefined : parser[kOnBody]
    if (kOnBody === undefined || !deliver) return
    parser[kOnBody] = (piece) => {
      const request = parser.incoming
      if (request !== null && !admits(request, piece.length)) {
        request.socket.destroy()
        stopParser()
      }
      deliver.call(parser, piece)
    }
    watched.add(parser)
  }

  return (request, response) => {
    if (isChunked(request)) {
      const { parser } = request.socket as Socket & { parser?: Parser | null }
      if (parser && !watched.has(parser)) watch(parser)
      allowances.set(request, TINY_CHUNKS.own.atFirst)
    }
    handle(request, response)
  }
}
