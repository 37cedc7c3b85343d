import { normaliseName, userEntity, type UserRow } from '@notewarden/auth/records'
import { OperatorError } from '@notewarden/platform'
import { protocolVersionSchema, type KeyParams } from '@notewarden/protocol'
import type { SourceRow } from '../official/rows'
import { Batch, type Pass } from '../pass/pass'
import { quoted } from '../pass/report'

/** The identifier is the name exactly as stored: the apps derive their keys from it. */
/** Each version of the encryption dropped one of these columns. */
function guessVersion(row: SourceRow): KeyParams['version'] {
  if (row.text('pw_func')) return '001'
  if (row.text('pw_salt')) return '002'
  return row.number('pw_cost') ? '003' : '004'
}

function keyParamsOf(row: SourceRow, identifier: string): KeyParams {
  const text = (column: string): string | undefined => row.text(column) ?? undefined
  const number = (column: string): number | undefined => row.number(column) ?? undefined
  const version = protocolVersionSchema.catch(guessVersion(row)).parse(text('version'))
  const pw_nonce = text('pw_nonce')
  const pw_cost = number('pw_cost')
  if (version === '004') {
    return { created: text('kp_created'), identifier, origination: text('kp_origination'), pw_nonce, version }
  }
  if (version === '003') return { identifier, pw_cost, pw_nonce, version }
  const oldest =
    version === '001' ? { pw_alg: text('pw_alg'), pw_func: text('pw_func'), pw_key_size: number('pw_key_size') } : {}
  return { email: identifier, identifier, ...oldest, pw_cost, pw_salt: text('pw_salt'), version }
}

async function refuseClashes({ accounts, existing }: Pass): Promise<void> {
  const clashes: string[] = []
  const firstByName = new Map<string, string>()
  for (const { uuid, name } of accounts.values()) {
    const label = `${quoted(name)} (${uuid})`
    const normal = normaliseName(name)
    if (firstByName.has(normal)) {
      clashes.push(`${label} and ${firstByName.get(normal)} have the same name, letter case aside.`)
    } else firstByName.set(normal, label)
    if (await existing?.get('SELECT uuid FROM users WHERE normal_name = ? OR uuid = ?', [normal, uuid])) {
      clashes.push(`${label} exists on this server already.`)
    }
  }
  if (clashes.length === 0) return
  throw new OperatorError(
    [
      ...clashes,
      'Nothing was imported. Rename or delete one of each pair, or leave it out with --skip-account UUID.',
    ].join('\n'),
  )
}

/** `leftOut` holds names as they are stored, or uuids. */
export async function importAccounts(pass: Pass, leftOut: readonly string[]): Promise<void> {
  const unmatched = new Set(leftOut)
  const users: UserRow[] = []
  for (const row of pass.source.rows('users')) {
    const uuid = row.text('uuid')
    const name = row.text('email')
    const hash = row.text('encrypted_password')
    const matches = leftOut.filter((given) => given === uuid || given === name)
    for (const given of matches) unmatched.delete(given)
    if (matches.length > 0) {
      pass.report.skipped('Accounts', 'left out as asked')
    } else if (!uuid || !name?.trim() || !hash) {
      pass.report.skipped('Accounts', 'without a name or a password')
    } else {
      pass.accounts.set(uuid.toLowerCase(), { uuid, name, sealedKey: row.text('encrypted_server_key') })
      const key_params = JSON.stringify(keyParamsOf(row, name))
      users.push({
        uuid,
        email: name,
        normal_name: normaliseName(name),
        password_hash: hash,
        key_params,
        upload_limit: null,
        disabled_at: null,
        ...row.times(),
      })
    }
  }
  if (unmatched.size > 0) {
    throw new OperatorError(`The source has no account ${[...unmatched].map(quoted).join(', ')} to skip.`)
  }
  await refuseClashes(pass)

  const batch = new Batch(pass, userEntity)
  for (const user of users) await batch.add(user).then(() => pass.report.imported('Accounts'))
  await batch.flush()
}
