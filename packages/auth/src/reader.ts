import type { Reader, Settings } from '@notewarden/platform'
import { quotaOf, type Quota } from './plans/quota'
import { isSessionOpen } from './sessions/session-store'

/** What other services may know of auth's tables. */
export interface AuthReader {
  existingAccounts(reader: Reader, userUuids: readonly string[]): Promise<string[]>
  /** False for an account that is disabled or gone. */
  isEnabled(reader: Reader, userUuid: string): Promise<boolean>
  quotaOf(reader: Reader, userUuid: string): Promise<Quota | undefined>
  isSessionOpen(reader: Reader, sessionUuid: string): Promise<boolean>
}

export function createAuthReader(settings: Settings): AuthReader {
  return {
    async existingAccounts(reader, userUuids) {
      const rows = await reader.all<{ uuid: string }>('SELECT uuid FROM users WHERE uuid IN (?)', [userUuids])
      return rows.map(({ uuid }) => uuid)
    },
    isEnabled: async (reader, userUuid) =>
      (await reader.get('SELECT uuid FROM users WHERE uuid = ? AND disabled_at IS NULL', [userUuid])) !== undefined,
    quotaOf: (reader, userUuid) => quotaOf(reader, settings, userUuid),
    isSessionOpen,
  }
}
