import { refuseSession, type Entity, type Reader, type Transaction } from '@notewarden/platform'
import type { KeyParams } from '@notewarden/protocol'

export interface UserRow {
  uuid: string
  /** Any name, not only an address. */
  email: string
  /** Trimmed and in lower case, for look-ups. */
  normal_name: string
  password_hash: string
  /** JSON, exactly as the client must get it back. */
  key_params: string
  /** Bytes of files, or -1 for no limit. NULL: what the plan gives. */
  upload_limit: number | null
  /** Bytes of items and revisions, or -1 for no limit. NULL: NOTES_QUOTA_MEGABYTES. */
  notes_limit?: number | null
  /** The mail that asks to confirm the address. NULL: the address counts as confirmed. */
  confirmation?: 'due' | 'sent' | null
  disabled_at: number | null
  created_at: number
  updated_at: number
}

export const userEntity: Entity<UserRow> = {
  table: 'users',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    email: 'name',
    normal_name: 'name',
    password_hash: 'name',
    key_params: 'text',
    upload_limit: 'integer?',
    disabled_at: 'integer?',
    created_at: 'integer',
    updated_at: 'integer',
    notes_limit: 'integer?',
    confirmation: 'name?',
  },
}

export function isConfirmed({ confirmation }: UserRow): boolean {
  return !confirmation
}

export function keyParamsOf(user: UserRow): KeyParams {
  return JSON.parse(user.key_params) as KeyParams
}

export function findUserByName(reader: Reader, normalName: string): Promise<UserRow | undefined> {
  return reader.get('SELECT * FROM users WHERE normal_name = ?', [normalName])
}

export function findUser(reader: Reader, uuid: string, lock = ''): Promise<UserRow | undefined> {
  return reader.get(`SELECT * FROM users WHERE uuid = ? ${lock}`, [uuid])
}

/** The account behind a session, which can have been deleted since the session was checked. */
export async function getUser(reader: Reader, uuid: string, lock = ''): Promise<UserRow> {
  const user = await findUser(reader, uuid, lock)
  if (user === undefined) throw refuseSession('invalid')
  return user
}

/** Every write to an account's rows takes this lock first, so none can outlive the account. */
export function lockUser(transaction: Transaction, uuid: string): Promise<UserRow> {
  return getUser(transaction, uuid, transaction.forUpdate)
}

export async function updateUser(transaction: Transaction, uuid: string, changes: Partial<UserRow>): Promise<void> {
  const assignments = Object.keys(changes).map((column) => `${column} = ?`)
  await transaction.run(`UPDATE users SET ${assignments.join(', ')} WHERE uuid = ?`, [...Object.values(changes), uuid])
}
