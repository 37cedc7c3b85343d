import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/** More than a transfer has under way, or its buffers would survive two collections and count as old. */
const STREAMED_BYTES_PER_COLLECTION = 4 * 1024 * 1024

type Collect = (options?: { type: 'minor' }) => void

// There is one heap, so this state is the process's.
let collect: Collect | undefined
let streamedBytes = 0

function collector(): Collect {
  if (collect === undefined) {
    setFlagsFromString('--expose-gc')
    collect = runInNewContext('gc') as Collect
  }
  return collect
}

/** Left to itself, V8 lets the remains of several large requests pile up, which a small machine has no room for. */
export function collectGarbage(): void {
  const collectAll = collector()
  // V8 keeps the last text that any regular expression has matched.
  ''.search(/^/)
  collectAll()
}

/**
 * Each piece from a socket is a new buffer, outside the heap. They do not fill the young generation, so V8 would free
 * them only by collecting the whole heap, many times a second. A young collection takes a hundredth of that time.
 */
export function countStreamed({ length }: Buffer): void {
  streamedBytes += length
  if (streamedBytes < STREAMED_BYTES_PER_COLLECTION) return
  streamedBytes = 0
  collector()({ type: 'minor' })
}
