export const SERVICE_NAMES = ['auth', 'syncing-server', 'files'] as const
export type ServiceName = (typeof SERVICE_NAMES)[number]

/** Payloads wait in the outbox across upgrades: add fields, but never rename or remove one. */
export interface EventPayloads {
  /** A worker logs `requestId`, which ties its lines to those of the request that caused the event. */
  'account-deleted': { userUuid: string; requestId?: string }
  'address-given': { userUuid: string; at: number; to: string }
  /** `to` is the name that the account had until then. */
  'credentials-changed': { userUuid: string; at: number; to: string; change: 'password' | 'name' }
  'file-discarded': { fileUuid: string }
  /** These items were deleted at `until`, and have more history than one request removes. */
  'history-discarded': { itemUuids: string[]; until: number }
  /** The item left the vault at `until`, and has more history there than one request takes along. */
  'history-left-behind': { itemUuid: string; vaultUuid: string; userUuid: string; until: number }
  'mail-backup-due': { userUuid: string; at: number; to: string }
  'plan-invited': { userUuid: string; at: number; to: string; invitationUuid: string }
  /** Times are in microseconds. Publish it only when SMTP_URL is set. */
  'sign-up-invited': { email: string; expiresAt: number }
  'signed-in': { userUuid: string; at: number; to: string; sessionUuid: string }
  'vault-deleted': { vaultUuid: string }
  'vault-files-changed': { vaultUuid: string; change: 'uploaded' | 'removed' }
}
export type EventName = keyof EventPayloads

/** Each subscriber gets its own outbox row, so that one that fails holds up no other. */
export const SUBSCRIBERS = {
  'account-deleted': ['auth', 'syncing-server', 'files'],
  'address-given': ['auth'],
  'credentials-changed': ['auth'],
  'file-discarded': ['files'],
  'history-discarded': ['syncing-server'],
  'history-left-behind': ['syncing-server'],
  'mail-backup-due': ['auth'],
  'plan-invited': ['auth'],
  'sign-up-invited': ['auth'],
  'signed-in': ['auth'],
  'vault-deleted': ['files'],
  'vault-files-changed': ['syncing-server'],
} as const satisfies Record<EventName, readonly ServiceName[]>

/** Events that wait for a mail server are worked on in lanes of their own, where they hold up no others. */
export const MAIL_LANES = {
  'address-given': 'notices',
  'credentials-changed': 'notices',
  'mail-backup-due': 'mail-backups',
  'plan-invited': 'notices',
  'sign-up-invited': 'notices',
  'signed-in': 'notices',
} as const satisfies Partial<Record<EventName, string>>
export type MailEventName = keyof typeof MAIL_LANES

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
