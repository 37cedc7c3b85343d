import type { Reader } from '@notewarden/platform'

/** The ciphertext of the messages or invitations that fit a condition, measured without loading it. */
export async function pendingBytes(
  reader: Reader,
  table: 'messages' | 'vault_invites',
  condition: string,
  values: readonly (string | number)[],
): Promise<number | undefined> {
  const size = table === 'messages' ? 'size' : 'LENGTH(encrypted_message)'
  const statement = `SELECT SUM(${size}) AS bytes FROM ${table} WHERE ${condition}`
  return (await reader.get<{ bytes: number | null }>(statement, values))?.bytes ?? undefined
}
