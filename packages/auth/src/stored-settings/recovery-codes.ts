import { randomBytes } from 'node:crypto'
import type { Transaction } from '@notewarden/platform'
import type { SettingStore } from './setting-store'

/** Despite the plural, the codes are one string. It is sealed rather than hashed, as the apps read it again. */
export async function replaceRecoveryCodes(
  transaction: Transaction,
  settingStore: SettingStore,
  userUuid: string,
): Promise<string> {
  const codes = Array.from({ length: 10 }, () => randomBytes(2).toString('hex').toUpperCase()).join(' ')
  await settingStore.put(transaction, userUuid, 'RECOVERY_CODES', codes)
  return codes
}
