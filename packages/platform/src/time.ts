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

function padded(value: number, digits: number): string {
  return String(value).padStart(digits, '0')
}

/** ISO 8601 with six decimals. A page of a sync has hundreds, and `toISOString` takes several times as long. */
export function toIsoMicros(micros: number): string {
  const millis = toMillis(micros)
  const date = new Date(millis)
  const year = date.getUTCFullYear()
  const below = padded(micros - millis * 1000, 3)
  if (!(year >= 1000 && year <= 9999)) return `${date.toISOString().slice(0, -1)}${below}Z`
  const day = `${year}-${padded(date.getUTCMonth() + 1, 2)}-${padded(date.getUTCDate(), 2)}`
  const time = `${padded(date.getUTCHours(), 2)}:${padded(date.getUTCMinutes(), 2)}:${padded(date.getUTCSeconds(), 2)}`
  return `${day}T${time}.${padded(date.getUTCMilliseconds(), 3)}${below}Z`
}
