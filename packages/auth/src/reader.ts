import type { Reader } from '@notewarden/platform'

/** What other services may know of auth's tables. */
export interface AuthReader {
  existingAccounts(reader: Reader, userUuids: readonly string[]): Promise<string[]>
}

export function createAuthReader(): AuthReader {
  return {
    async existingAccounts(reader, userUuids) {
      const rows = await reader.all<{ uuid: string }>('SELECT uuid FROM users WHERE uuid IN (?)', [userUuids])
      return rows.map(({ uuid }) => uuid)
    },
  }
}
