const FIRST_DELAY_SECONDS = 0.25
const LONGEST_DELAY_SECONDS = 15
const STEADY_SECONDS = 10

/** Doubles with each quick death, and starts over once a part has run steadily. */
export function nextDelay(lastDelay: number | undefined, secondsUp: number): number {
  if (lastDelay === undefined || secondsUp >= STEADY_SECONDS) return FIRST_DELAY_SECONDS
  return Math.min(lastDelay * 2, LONGEST_DELAY_SECONDS)
}
