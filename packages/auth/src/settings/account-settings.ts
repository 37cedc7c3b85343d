import { BadRequest, refuseReadOnly, sha256Hex, type Caller, type Context } from '@notewarden/platform'
import type { ErrorBody } from '@notewarden/protocol'
import { lockUser } from '../users/user-store'
import { queueBackup, wantsBackups } from '../mail/backup-schedule'
import type { Passwords, StepUp } from '../passwords/passwords'
import type { Plans } from '../plans/plans'
import { eraseUserAgents } from '../sessions/session-store'
import type { Totp } from '../totp/totp'
import { isSettingName, rulesOf, type AccountSettingName } from '../stored-settings/catalogue'
import type { SettingRow, SettingStore } from '../stored-settings/setting-store'
import { withAuthors, type BlogDirectory } from './listed-authors'

const AUTHORS = 'LISTED_AUTHOR_SECRETS'

export type SettingFamily = 'account' | 'subscription'

export interface SettingChange {
  name: string
  value: string | null
  /** With `MFA_SECRET`: a code made from the new secret. */
  totpToken?: string | null
}

function parseName(typed: string, family: SettingFamily): AccountSettingName {
  const name = typed.toUpperCase()
  if (isSettingName(name) && (rulesOf(name).ofSubscription === true) === (family === 'subscription')) return name
  throw new BadRequest(`There is no such ${family} setting.`)
}

function parseWritableName(typed: string, family: SettingFamily): AccountSettingName {
  const name = parseName(typed, family)
  if (rulesOf(name).serverOnly) throw new BadRequest(`Only the server can change ${name}.`)
  return name
}

/** The apps read a 400 as "no value", and throw on a 404. */
class NotSet extends BadRequest {
  constructor(name: AccountSettingName) {
    super(`${name} is not set.`)
  }

  override toBody(): ErrorBody & { success: false } {
    return { success: false, ...super.toBody() }
  }
}

function isListed(name: AccountSettingName): boolean {
  return !rulesOf(name).sensitive && !rulesOf(name).ofSubscription && !rulesOf(name).guarded
}

function derivedUuid(userUuid: string, name: string): string {
  return sha256Hex(`${userUuid} ${name}`).replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')
}

export class AccountSettings {
  constructor(
    private readonly context: Context,
    private readonly store: SettingStore,
    private readonly plans: Plans,
    private readonly passwords: Passwords,
    private readonly totp: Totp,
    private readonly blogs?: BlogDirectory,
  ) {}

  async list(caller: Caller, publicUrl: string): Promise<SettingRow[]> {
    const { userUuid } = caller
    const listed = await this.store.list(this.context.database, userUuid, (name) => isListed(name) && name !== AUTHORS)
    const authors = await this.authorsOf(caller, publicUrl)
    return [...listed, ...(authors ? [authors] : []), ...(await this.ofSubscription(userUuid))]
  }

  async get(
    caller: Caller,
    typedName: string,
    family: SettingFamily,
    stepUp: StepUp,
    publicUrl: string,
  ): Promise<SettingRow> {
    const { userUuid, readOnly } = caller
    const name = parseName(typedName, family)
    if (rulesOf(name).guarded) {
      // Recovery codes open a session that can write.
      if (readOnly) throw refuseReadOnly()
      await this.passwords.confirm(userUuid, stepUp)
    }
    const setting = await (name === AUTHORS ? this.authorsOf(caller, publicUrl) : this.find(userUuid, name))
    if (setting === undefined) throw new NotSet(name)
    return setting
  }

  async put(
    caller: Caller,
    { name: typedName, value, totpToken }: SettingChange,
    family: SettingFamily,
  ): Promise<SettingRow> {
    const { userUuid } = caller
    const name = parseWritableName(typedName, family)
    if (name === 'MFA_SECRET') return this.totp.enable(caller, value, totpToken ?? undefined)
    if (family === 'subscription' && (await this.plans.of(userUuid)) === undefined) {
      throw new BadRequest('This account has no subscription.')
    }
    return this.context.database.transaction(async (transaction) => {
      const user = await lockUser(transaction, userUuid)
      const asksForBackups = name === 'EMAIL_BACKUP_FREQUENCY' && (value === 'daily' || value === 'weekly')
      if (asksForBackups && !(await wantsBackups(transaction, userUuid))) {
        await queueBackup(this.context, transaction, user)
      }
      if (name === 'LOG_SESSION_USER_AGENT' && value === 'disabled') await eraseUserAgents(transaction, userUuid)
      return this.store.put(transaction, userUuid, name, value)
    })
  }

  async delete(userUuid: string, typedName: string, stepUp: StepUp): Promise<AccountSettingName> {
    const name = parseWritableName(typedName, 'account')
    if (name === 'MFA_SECRET') await this.passwords.confirm(userUuid, stepUp)
    const wasSet =
      name === 'MFA_SECRET'
        ? await this.totp.disable(userUuid)
        : await this.context.database.transaction((transaction) => this.store.delete(transaction, userUuid, name))
    if (!wasSet) throw new NotSet(name)
    return name
  }

  private async find(userUuid: string, name: AccountSettingName): Promise<SettingRow | undefined> {
    const { database } = this.context
    const { ofSubscription, sensitive } = rulesOf(name)
    if (ofSubscription) return (await this.ofSubscription(userUuid)).find((row) => row.name === name)
    return sensitive ? this.store.getSealed(database, userUuid, name) : this.store.get(database, userUuid, name)
  }

  private async authorsOf(caller: Caller, publicUrl: string): Promise<SettingRow | undefined> {
    const { userUuid } = caller
    const stored = await this.find(userUuid, AUTHORS)
    const authors = (await this.blogs?.listedAuthorsOf(this.context, caller, publicUrl)) ?? []
    if (authors.length === 0) return stored
    const row = stored ?? { user_uuid: userUuid, uuid: derivedUuid(userUuid, AUTHORS), created_at: 0, updated_at: 0 }
    return { ...row, name: AUTHORS, value: withAuthors(stored?.value, authors) }
  }

  private async ofSubscription(userUuid: string): Promise<SettingRow[]> {
    const plan = await this.plans.of(userUuid)
    if (plan === undefined) return []
    const { createdAt, updatedAt } = plan
    const { limit, used } = await this.plans.storageOf(userUuid)
    const derived = (name: AccountSettingName, value: string): SettingRow => ({
      user_uuid: userUuid,
      name,
      uuid: derivedUuid(userUuid, name),
      value,
      created_at: createdAt,
      updated_at: updatedAt,
    })
    return [
      derived('FILE_UPLOAD_BYTES_LIMIT', String(limit)),
      derived('FILE_UPLOAD_BYTES_USED', String(used)),
      (await this.store.get(this.context.database, userUuid, 'MUTE_SIGN_IN_EMAILS')) ??
        derived('MUTE_SIGN_IN_EMAILS', 'not_muted'),
    ]
  }
}
