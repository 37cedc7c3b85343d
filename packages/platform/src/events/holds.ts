import { randomUUID } from 'node:crypto'
import type { Database, Reader } from '../database/database'
import { MINUTE, SECOND, nowMicros } from '../time'
import { newOutboxRow, outboxEntity } from './outbox'

/** A hold is an outbox row that no worker handles. It lapses by itself when its holder dies. */
export const HOLD_SERVICE = 'backup'

const LEASE = 2 * MINUTE
const RENEWAL_MILLISECONDS = 20_000

/** Thrown by a handler whose event must wait. That is no failure. */
export class Postponed extends Error {
  constructor(readonly delay: number = 10 * SECOND) {
    super()
  }
}

export async function postponeDuringBackup(reader: Reader): Promise<void> {
  if (await reader.get('SELECT id FROM outbox WHERE service = ? AND due_at > ? LIMIT 1', [HOLD_SERVICE, nowMicros()])) {
    throw new Postponed()
  }
}

/** Keeps the bytes of deleted files in the store until the function that this resolves to is called. */
export async function holdFileRemovals(database: Database): Promise<() => Promise<unknown>> {
  const row = newOutboxRow({ id: randomUUID(), service: HOLD_SERVICE, name: 'hold', payload: null })
  // A full disk refuses these writes, and is no reason to go without a backup.
  const renew = (): Promise<unknown> =>
    database
      .transaction((transaction) =>
        transaction.insert(outboxEntity, [{ ...row, due_at: nowMicros() + LEASE }], 'replace'),
      )
      .catch(() => undefined)
  await renew()
  const timer = setInterval(() => void renew(), RENEWAL_MILLISECONDS)
  return () => {
    clearInterval(timer)
    const statement = 'DELETE FROM outbox WHERE service = ? AND (id = ? OR due_at < ?)'
    return database
      .transaction((transaction) => transaction.run(statement, [HOLD_SERVICE, row.id, nowMicros()]))
      .catch(() => undefined)
  }
}
