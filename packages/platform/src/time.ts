/** Durations in microseconds, the unit of every stored time. */
export const SECOND = 1_000_000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

export function nowMicros(): number {
  return Date.now() * 1000
}

export function toMillis(micros: number): number {
  return Math.floor(micros / 1000)
}

/** ISO 8601 with three decimals. */
export function toIsoMillis(micros: number): string {
  return new Date(toMillis(micros)).toISOString()
}

/** ISO 8601 with six decimals. */
export function toIsoMicros(micros: number): string {
  const belowMillisecond = micros - toMillis(micros) * 1000
  return `${toIsoMillis(micros).slice(0, -1)}${String(belowMillisecond).padStart(3, '0')}Z`
}
