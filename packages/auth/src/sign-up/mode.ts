import { BadRequest, registrationMode, registrationSetting } from '@notewarden/platform'
import type { Entity, Reader, Settings, Transaction } from '@notewarden/platform'
import type { Registration, SignUp } from '@notewarden/protocol'

/** What the operator has chosen while the server runs. */
export const operatorChoiceEntity: Entity<{ name: string; value: string }> = {
  table: 'operator_choices',
  primaryKey: ['name'],
  columns: { name: 'name', value: 'text' },
}

/** Read each time, so that every copy of auth follows a change at once. */
export async function readSignUp(reader: Reader, settings: Settings): Promise<SignUp> {
  const fixedBy = registrationSetting(settings)
  if (fixedBy !== undefined) return { registration: registrationMode(settings), fixedBy }
  const chosen = await reader.get<{ value: Registration }>(
    "SELECT value FROM operator_choices WHERE name = 'registration'",
  )
  return { registration: chosen?.value ?? 'open', fixedBy: null }
}

export async function chooseSignUp(transaction: Transaction, settings: Settings, value: Registration): Promise<SignUp> {
  const fixedBy = registrationSetting(settings) ?? null
  if (fixedBy !== null && value !== registrationMode(settings)) {
    throw new BadRequest(
      `${fixedBy} in the settings decides who may register. Remove it and restart, or change it there.`,
    )
  }
  await transaction.insert(operatorChoiceEntity, [{ name: 'registration', value }], 'replace')
  return { registration: value, fixedBy }
}
