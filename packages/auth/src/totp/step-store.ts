import type { Entity, Reader, Transaction } from '@notewarden/platform'

interface TotpStepRow {
  user_uuid: string
  /** Codes of this time step and of earlier ones are spent. */
  last_step: number
}

export const totpStepEntity: Entity<TotpStepRow> = {
  table: 'totp_steps',
  primaryKey: ['user_uuid'],
  columns: { user_uuid: 'uuid', last_step: 'integer' },
}

export async function isStepSpent(reader: Reader, userUuid: string, step: number, lock = ''): Promise<boolean> {
  const row = await reader.get<TotpStepRow>(`SELECT * FROM totp_steps WHERE user_uuid = ? ${lock}`, [userUuid])
  return row !== undefined && row.last_step >= step
}

/** Resolves to false when another request was first. The caller holds the lock on the user's row. */
export async function spendStep(transaction: Transaction, userUuid: string, step: number): Promise<boolean> {
  if (await isStepSpent(transaction, userUuid, step, transaction.forUpdate)) return false
  await transaction.insert(totpStepEntity, [{ user_uuid: userUuid, last_step: step }], 'replace')
  return true
}

export async function forgetSteps(transaction: Transaction, userUuid: string): Promise<void> {
  await transaction.run('DELETE FROM totp_steps WHERE user_uuid = ?', [userUuid])
}
