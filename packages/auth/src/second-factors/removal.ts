import type { Transaction } from '@notewarden/platform'
import { findUser } from '../users/user-store'
import { forgetSteps } from '../totp/step-store'

export interface RemovedFactors {
  totp: boolean
  securityKeys: number
}

/** Removes TOTP, every security key and the recovery codes. It needs no `ENCRYPTION_SERVER_KEY`. */
export async function removeSecondFactors(transaction: Transaction, userUuid: string): Promise<RemovedFactors> {
  const removeSetting = (name: string): Promise<number> =>
    transaction.run('DELETE FROM settings WHERE user_uuid = ? AND name = ?', [userUuid, name])
  await findUser(transaction, userUuid, transaction.forUpdate)
  await forgetSteps(transaction, userUuid)
  await removeSetting('RECOVERY_CODES')
  return {
    totp: (await removeSetting('MFA_SECRET')) > 0,
    securityKeys: await transaction.run('DELETE FROM security_keys WHERE user_uuid = ?', [userUuid]),
  }
}
