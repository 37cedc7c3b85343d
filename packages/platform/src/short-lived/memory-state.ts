import { ExpiringTable } from './expiring-table'
import type { Limiter, Rate, ShortLivedState } from './short-lived-state'

function createLimiter({ name, seconds }: Rate): Limiter {
  const counts = new ExpiringTable<number>(name)
  return {
    async penalty(key, added = 1, owner = key) {
      const count = counts.get(key) ?? counts.set(key, 0, seconds, owner)
      count.value += added
      return { consumedPoints: count.value, msBeforeNext: count.expiresAt - Date.now() }
    },
    delete: async (key) => counts.delete(key),
  }
}

/** Each kind of entry, and each rate, has a table of its own, so that a flood of one leaves the others alone. */
export function createMemoryState(): ShortLivedState {
  const tables = new Map<string, ExpiringTable<string>>()

  function tableOf(key: string): ExpiringTable<string> {
    const kind = key.slice(0, Math.max(key.indexOf(':'), 0))
    const table = tables.get(kind) ?? new ExpiringTable<string>(kind)
    tables.set(kind, table)
    return table
  }

  const get = async (key: string): Promise<string | undefined> => tableOf(key).get(key)?.value
  return {
    async set(key, value, seconds, owner = key) {
      tableOf(key).set(key, value, seconds, owner)
    },
    get,
    recall: get,
    async take(key) {
      const value = tableOf(key).get(key)?.value
      tableOf(key).delete(key)
      return value
    },
    createLimiter,
    ping: async () => undefined,
  }
}
