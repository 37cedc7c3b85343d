import { sodium } from '@notewarden/client'

const FIRST_MILLISECONDS = 500
const LONGEST_MILLISECONDS = 30_000

/** Partly random, so that devices do not all return at the same moment after a restart of the server. */
export function backOff(failures: number): number {
  return (
    Math.min(FIRST_MILLISECONDS * 2 ** failures, LONGEST_MILLISECONDS) * (0.75 + sodium.randombytes_uniform(250) / 1000)
  )
}
