const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB']

export const QUOTA_HINT = 'Give a size with its unit, such as 500MB or 2GB, or "unlimited" or "default".'

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1)
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power]}`
}

export function formatQuota(bytes: number): string {
  return bytes === -1 ? 'unlimited' : formatSize(bytes)
}

/**
 * Bytes, -1 for no limit, null for what the plan gives, or undefined for nonsense. Every unit is a power of 1024.
 * A bare number is refused, because some would mean bytes by it and others MiB.
 */
export function parseQuota(typed: string): number | null | undefined {
  const text = typed.trim().toLowerCase()
  if (text === 'unlimited') return -1
  if (text === 'default') return null
  if (text === '0') return 0
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(b|[kmgtp](?:i?b)?)$/.exec(text) ?? []
  if (unit === undefined) return undefined
  const bytes = Math.round(Number(amount) * 1024 ** 'bkmgtp'.indexOf(unit.charAt(0)))
  return Number.isSafeInteger(bytes) ? bytes : undefined
}
