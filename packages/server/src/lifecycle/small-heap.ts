import { setFlagsFromString } from 'node:v8'
import { collectGarbage } from '@notewarden/platform/garbage'

/**
 * All that a process loads stays alive, which V8 takes as a reason to grow its young generation by some 15 MB. Held
 * back until the returned function is called, it grows only when requests need it.
 */
export function keepHeapSmallWhileLoading(): () => void {
  keepHeapSmall()
  limitGarbage()
  setFlagsFromString('--optimize-for-size')
  return () => {
    // A process that stays idle would otherwise keep some 10 MB that loading has left behind.
    collectGarbage()
    setFlagsFromString('--no-optimize-for-size')
    setFlagsFromString('--semi-space-growth-factor=2')
  }
}

/** For good, in a command that streams gigabytes: frequent small collections give its buffers back sooner. */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1')
}

/** For a part that only passes bytes on. V8 counts their buffers, and would collect the whole heap every few megabytes. */
export function allowGarbage(): void {
  setFlagsFromString('--heap-growing-percent=0')
}

/** On a machine with memory to spare, V8 would let garbage grow to several times what is alive. */
function limitGarbage(): void {
  setFlagsFromString('--heap-growing-percent=30')
}
