import type { Reader, Settings, Transaction } from '@notewarden/platform'
import { notesQuota } from './plans/notes-quota'
import { quotaOf, type Quota } from './plans/quota'
import { isSessionOpen } from './sessions/session-store'
import type { UserRow } from './users/user-store'

export { createIdentify, type Identify } from './sessions/identify'

/** What other services may know of auth's tables. */
export interface AuthReader {
  existingAccounts(reader: Reader, userUuids: readonly string[]): Promise<string[]>
  /** False for an account that is disabled or gone. */
  isEnabled(reader: Reader, userUuid: string): Promise<boolean>
  quotaOf(reader: Reader, userUuid: string): Promise<Quota | undefined>
  /** Locks the holders of its plans until the commit, and changes nothing. */
  lockQuota(transaction: Transaction, quota: Quota): Promise<void>
  notesQuotasOf(reader: Reader, brought: ReadonlyMap<string, number>): Promise<Map<string, number>>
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
    async lockQuota(transaction, { accounts, fallback }) {
      const holders = [...accounts.slice(0, 1), ...(fallback?.accounts.slice(0, 1) ?? [])]
      await transaction.all(`SELECT uuid FROM users WHERE uuid IN (?) ORDER BY uuid ${transaction.forUpdate}`, [
        holders,
      ])
    },
    async notesQuotasOf(reader, brought) {
      const statement = 'SELECT uuid, notes_limit FROM users WHERE uuid IN (?)'
      const users = new Map((await reader.all<UserRow>(statement, [[...brought.keys()]])).map((row) => [row.uuid, row]))
      return new Map([...brought].map(([uuid, bytes]) => [uuid, notesQuota(settings, users.get(uuid), bytes)]))
    },
    isSessionOpen,
  }
}
