import type { Entity, Reader } from '@notewarden/platform'

export interface SecurityKeyRow {
  uuid: string
  user_uuid: string
  /** Up to 1,023 bytes, in base64url. */
  credential_id: string
  /** A COSE key, in base64url. */
  public_key: string
  counter: number
  /** A JSON array, such as `["usb","nfc"]`. */
  transports: string
  created_at: number
}

export const securityKeyEntity: Entity<SecurityKeyRow> = {
  table: 'security_keys',
  primaryKey: ['uuid'],
  columns: {
    uuid: 'uuid',
    user_uuid: 'uuid',
    credential_id: 'text',
    public_key: 'text',
    counter: 'integer',
    transports: 'text',
    created_at: 'integer',
  },
}

export function listSecurityKeys(reader: Reader, userUuid: string): Promise<SecurityKeyRow[]> {
  return reader.all('SELECT * FROM security_keys WHERE user_uuid = ? ORDER BY created_at, uuid', [userUuid])
}
