import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

let collect: (() => void) | undefined

/** Left to itself, V8 lets the remains of several large requests pile up, which a small machine has no room for. */
export function collectGarbage(): void {
  if (collect === undefined) {
    setFlagsFromString('--expose-gc')
    collect = runInNewContext('gc') as () => void
  }
  // V8 keeps the last text that any regular expression has matched.
  ''.search(/^/)
  collect()
}
