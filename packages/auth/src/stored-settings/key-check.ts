import { OperatorError, type Reader } from '@notewarden/platform'
import { SEALED_SETTINGS } from './catalogue'
import { SettingStore, type SettingRow } from './setting-store'

/** More than one, so that a single damaged row does not keep the server down. */
const SAMPLE_SIZE = 20

/** Refuses a key that opens none of the newest sealed values. Any key will do while there are none. */
export async function checkEncryptionKey(reader: Reader, hexKey: string): Promise<void> {
  const sample = await reader.all<SettingRow>(
    `SELECT * FROM settings WHERE name IN (?) AND value IS NOT NULL ORDER BY updated_at DESC LIMIT ${SAMPLE_SIZE}`,
    [SEALED_SETTINGS],
  )
  const store = new SettingStore(hexKey)
  if (sample.length === 0 || sample.some((row) => store.canOpen(row))) return
  throw new OperatorError(
    "ENCRYPTION_SERVER_KEY is not the key that encrypted this database's two-factor secrets and settings: " +
      'put the earlier key back, or see docs/two-factor.md if it is lost.',
  )
}
