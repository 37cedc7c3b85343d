import { securityKeyEntity, type SettingStore } from '@notewarden/auth/records'
import { z } from 'zod'
import { parseJson, type SourceRow } from '../official/rows'
import { Batch, NO_ACCOUNT, importTable, type Pass } from '../pass/pass'
import { unreadableFactor } from './settings'

/** The Rails server kept the secret in an item. The newest one counts, unless a setting has taken over. */
export async function importTotpItems(
  pass: Pass,
  store: SettingStore,
  items: SourceRow[],
  settled: Set<string>,
): Promise<void> {
  for (const item of items.sort((a, b) => b.times().updated_at - a.times().updated_at)) {
    const account = pass.accounts.find(item.text('user_uuid'))
    if (account === undefined || settled.has(account.uuid)) continue
    const json = Buffer.from(item.text('content')?.slice(3) ?? '', 'base64').toString()
    const secret = parseJson(z.object({ secret: z.string().min(1) }), json)?.secret
    if (secret === undefined) throw unreadableFactor(account)
    await store.put(pass.target, account.uuid, 'MFA_SECRET', secret)
    settled.add(account.uuid)
    pass.report.imported('TOTP secrets')
  }
}

/** Early versions stored the id as bytes, later ones as base64url. */
function credentialIdOf(row: SourceRow): string {
  const bytes = row.bytes('credential_id')
  return (/^[\w+/-]+=*$/.test(bytes.toString('latin1')) ? Buffer.from(bytes.toString(), 'base64') : bytes).toString(
    'base64url',
  )
}

export function importSecurityKeys(pass: Pass): Promise<void> {
  return importTable(pass, 'Security keys', 'authenticators', new Batch(pass, securityKeyEntity), (row) => {
    const account = pass.accounts.find(row.text('user_uuid'))
    if (account === undefined) return NO_ACCOUNT
    const credential_id = credentialIdOf(row)
    const public_key = row.bytes('credential_public_key').toString('base64url')
    // A COSE key is a small CBOR map. A dump that went through a text conversion has lost the bytes of its blobs.
    const [firstByte = 0] = row.bytes('credential_public_key')
    if (!credential_id || firstByte >> 4 !== 0xa) throw unreadableFactor(account)
    return {
      uuid: row.text('uuid') ?? '',
      user_uuid: account.uuid,
      credential_id,
      public_key,
      counter: row.number('counter') ?? 0,
      transports: JSON.stringify(parseJson(z.array(z.string()), row.text('transports')) ?? []),
      created_at: row.times().created_at,
    }
  })
}
