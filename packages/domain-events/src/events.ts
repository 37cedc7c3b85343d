export const SERVICE_NAMES = ['auth', 'syncing-server', 'files'] as const
export type ServiceName = (typeof SERVICE_NAMES)[number]

/** Payloads wait in the outbox across upgrades: add fields, but never rename or remove one. */
export interface EventPayloads {
  /** A worker logs `requestId`, which ties its lines to those of the request that caused the event. */
  'account-deleted': { userUuid: string; requestId?: string }
  'file-discarded': { fileUuid: string }
  'vault-deleted': { vaultUuid: string }
  'vault-files-changed': { vaultUuid: string; change: 'uploaded' | 'removed' }
}
export type EventName = keyof EventPayloads

/** Each subscriber gets its own outbox row, so that one that fails holds up no other. */
export const SUBSCRIBERS = {
  'account-deleted': ['auth', 'syncing-server', 'files'],
  'file-discarded': ['files'],
  'vault-deleted': ['files'],
  'vault-files-changed': ['syncing-server'],
} as const satisfies Record<EventName, readonly ServiceName[]>

/** May run again after a crash, so it must be idempotent. */
export type EventHandler<Name extends EventName> = (payload: EventPayloads[Name]) => Promise<void>

/** One handler for each event that the service subscribes to. */
export type EventHandlers<Service extends ServiceName> = {
  [Name in EventName as Service extends (typeof SUBSCRIBERS)[Name][number] ? Name : never]: EventHandler<Name>
}

export interface EventPublisher<Transaction> {
  /** The event exists if, and only if, the transaction commits. */
  publish<Name extends EventName>(transaction: Transaction, name: Name, payload: EventPayloads[Name]): Promise<void>
}
