import type { Entity, Transaction } from '@notewarden/platform'

export const spaceLockEntity: Entity<{ space_uuid: string }> = {
  table: 'space_locks',
  primaryKey: ['space_uuid'],
  columns: { space_uuid: 'uuid' },
}

/** Every change to a space's files and uploads takes this lock first. An insert locks its row even if it was there. */
export function lockSpaces(transaction: Transaction, spaceUuids: readonly string[]): Promise<void> {
  const rows = [...new Set(spaceUuids)].sort().map((space_uuid) => ({ space_uuid }))
  return transaction.insert(spaceLockEntity, rows, 'keep')
}
