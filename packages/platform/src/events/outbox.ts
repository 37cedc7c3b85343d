import { randomUUID } from 'node:crypto'
import { SUBSCRIBERS, type EventPublisher, type Signals } from '@notewarden/domain-events'
import type { Transaction } from '../database/database'
import type { Entity } from '../database/entity'
import { nowMicros } from '../time'

/** An event for one service, or the next run of a recurring job, which has no payload. */
export interface OutboxRow {
  id: string
  service: string
  name: string
  payload: string | null
  created_at: number
  /** A worker claims a row by moving this forward, so the row of a worker that dies falls due again by itself. */
  due_at: number
  claimed_by: string | null
  failures: number
  last_error: string | null
}

export const outboxEntity: Entity<OutboxRow> = {
  table: 'outbox',
  primaryKey: ['id'],
  columns: {
    id: 'name',
    service: 'name',
    name: 'name',
    payload: 'text?',
    created_at: 'integer',
    due_at: 'integer',
    claimed_by: 'uuid?',
    failures: 'integer',
    last_error: 'text?',
  },
}

export function newOutboxRow(fields: Pick<OutboxRow, 'id' | 'service' | 'name' | 'payload'>): OutboxRow {
  const now = nowMicros()
  return { ...fields, created_at: now, due_at: now, claimed_by: null, failures: 0, last_error: null }
}

export function createOutbox(signals: Signals): EventPublisher<Transaction> {
  return {
    async publish(transaction, name, payload) {
      const services = SUBSCRIBERS[name]
      const rows = services.map((service) =>
        newOutboxRow({ id: randomUUID(), service, name, payload: JSON.stringify(payload) }),
      )
      await transaction.insert(outboxEntity, rows)
      transaction.afterCommit(() => signals.send({ kind: 'outbox-filled', services }))
    },
  }
}
