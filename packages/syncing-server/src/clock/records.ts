import { randomUUID } from 'node:crypto'
import type { Clocks } from './clock'

/** What vaults, members, invitations, messages and notifications have in common. */
export interface RecordRow {
  uuid: string
  created_at: number
  updated_at: number
}

export const RECORD_COLUMNS = { uuid: 'uuid', created_at: 'integer', updated_at: 'integer' } as const

export function newRecord(clocks: Clocks): RecordRow {
  const time = clocks.tick()
  return { uuid: randomUUID(), created_at: time, updated_at: time }
}

export function toWireRecord({ uuid, created_at, updated_at }: RecordRow): {
  uuid: string
  created_at_timestamp: number
  updated_at_timestamp: number
} {
  return { uuid, created_at_timestamp: created_at, updated_at_timestamp: updated_at }
}
