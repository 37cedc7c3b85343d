import { isSettingName, rulesOf, type SettingStore } from '@notewarden/auth/records'
import { OperatorError } from '@notewarden/platform'
import type { SourceRow } from '../official/rows'
import { looksSealed, openSealed } from '../official/sealed-values'
import { NO_ACCOUNT, type Account, type Pass } from '../pass/pass'
import { quoted } from '../pass/report'

const SECOND_FACTORS = ['MFA_SECRET', 'RECOVERY_CODES']

export interface OldKey {
  /** From the command line: it must be right. */
  given: string | undefined
  /** From settings and `.env` files: one of them may be. */
  found: string[]
}

function chooseKey({ accounts }: Pass, { given, found }: OldKey): string | undefined {
  const sealedKeys = [...accounts.values()].flatMap(({ sealedKey }) =>
    sealedKey && looksSealed(sealedKey) ? [sealedKey] : [],
  )
  const opens = (key: string): boolean => sealedKeys.some((sealed) => openSealed(key, sealed) !== undefined)
  if (given === undefined) return found.find(opens)
  if (sealedKeys.length === 0 || opens(given)) return given
  throw new OperatorError(
    "--encryption-key is wrong: it opens no account. Give the old server's ENCRYPTION_SERVER_KEY.",
  )
}

/** A name can repeat, and the latest row counts. */
export function latestByName(
  rows: Iterable<SourceRow>,
  ownerColumn: string,
  onReplaced: () => void,
): Map<string, SourceRow> {
  const latest = new Map<string, SourceRow>()
  for (const row of rows) {
    const key = `${row.text(ownerColumn)?.toLowerCase()} ${row.text('name')}`
    const rival = latest.get(key)
    if (rival !== undefined) onReplaced()
    if (rival === undefined || rival.times().updated_at <= row.times().updated_at) latest.set(key, row)
  }
  return latest
}

/** Undefined when it cannot be opened. */
function plainValue(row: SourceRow, account: Account, serverKey: string | undefined): string | null | undefined {
  const value = row.text('value')
  if (value === null || !row.flag('server_encryption_version') || !looksSealed(value)) return value
  if (serverKey !== undefined) return openSealed(openSealed(serverKey, account.sealedKey), value)
  throw new OperatorError(
    `${quoted(account.name)} has an encrypted ${row.text('name')}, and no key here opens it. Give the old server's ENCRYPTION_SERVER_KEY as --encryption-key.`,
  )
}

export function unreadableFactor({ name, uuid }: Account): OperatorError {
  return new OperatorError(
    `The second factor of ${quoted(name)} cannot be read. Switch it off on the old server, or leave the account out with --skip-account ${uuid}.`,
  )
}

/** Resolves to the accounts that have TOTP. */
export async function importSettings(pass: Pass, store: SettingStore, oldKey: OldKey): Promise<Set<string>> {
  const { report, source, target } = pass
  const serverKey = chooseKey(pass, oldKey)
  const decided = new Set<string>()
  report.open('Settings')
  for (const row of latestByName(source.rows('settings'), 'user_uuid', () =>
    report.skipped('Settings', 'replaced by a later value'),
  ).values()) {
    const account = pass.accounts.find(row.text('user_uuid'))
    const name = row.text('name') ?? ''
    if (account === undefined || !isSettingName(name) || name.startsWith('FILE_UPLOAD_')) {
      report.skipped('Settings', account === undefined ? NO_ACCOUNT : 'of no use here')
      continue
    }
    const value = plainValue(row, account, serverKey)
    if (value === undefined && SECOND_FACTORS.includes(name)) throw unreadableFactor(account)
    if (name === 'MFA_SECRET' && value) decided.add(account.uuid)
    if (value === undefined || (!value && rulesOf(name).sealed)) {
      report.skipped('Settings', value === undefined ? 'damaged' : 'switched off')
      continue
    }
    await store.put(target, account.uuid, name, value)
    report.imported(name === 'MFA_SECRET' ? 'TOTP secrets' : 'Settings')
  }
  return decided
}
