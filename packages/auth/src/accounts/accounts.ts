import { randomUUID } from 'node:crypto'
import { BadRequest, Unauthorized, bytesAboveReserve, createLimit, networkOf, nowMicros } from '@notewarden/platform'
import type { Context, Limit, Reader, Transaction } from '@notewarden/platform'
import type { SignIn } from '@notewarden/protocol'
import { askToConfirm, dropQueuedMail, queueMail } from '../mail/queue'
import type { Passwords, StepUp } from '../passwords/passwords'
import { bindInvitations } from '../plans/invitation-store'
import { endSharing } from '../plans/sharing'
import { removeSecondFactors } from '../second-factors/removal'
import type { Device, Sessions } from '../sessions/sessions'
import type { SettingStore } from '../stored-settings/setting-store'
import { checkMayRegister, spendInvitation } from '../sign-up/invitations'
import { toKeyParams, type KeyParamsInput } from '../users/key-params'
import { isPrivateName } from '../users/names'
import {
  findUserByName,
  getUser,
  isConfirmed,
  lockUser,
  updateUser,
  userEntity,
  type UserRow,
} from '../users/user-store'

const REGISTRATIONS_PER_ADDRESS = { name: 'registrations', points: 30, seconds: 3600 }
const NAME_TAKEN = 'This email is already registered.'

export interface Registration extends KeyParamsInput {
  email: string
  password: string
}

export interface CredentialChange extends KeyParamsInput {
  current_password: string
  new_password: string
  new_email?: string | null
}

export class Accounts {
  private readonly limitRegistrations: Limit

  constructor(
    private readonly context: Context,
    private readonly passwords: Passwords,
    private readonly sessions: Sessions,
    private readonly settingStore: SettingStore,
  ) {
    this.limitRegistrations = createLimit(context.shortLived, REGISTRATIONS_PER_ADDRESS, 'sign-ups from this address')
  }

  async register(registration: Registration, device: Device): Promise<SignIn> {
    const { settings, database } = this.context
    const name = registration.email
    if ((await bytesAboveReserve(settings.DATA_DIR, settings)) < 0) {
      throw new BadRequest("The server's disk is nearly full, so it accepts no new account. Tell its operator.")
    }
    if (settings.RATE_LIMITS) await this.limitRegistrations(networkOf(device.address))
    // After the limit, so that invited names cannot be guessed at speed; before the next, which tells who is here.
    await checkMayRegister(database, settings, name)
    await refuseTakenName(database, name)

    const now = nowMicros()
    const user: UserRow = {
      uuid: randomUUID(),
      email: name,
      normal_name: name,
      password_hash: await this.passwords.hash(registration.password),
      key_params: JSON.stringify(toKeyParams(registration, name)),
      upload_limit: null,
      disabled_at: null,
      created_at: now,
      updated_at: now,
    }
    return database.transaction(async (transaction) => {
      await refuseTakenName(transaction, name)
      user.confirmation = (await spendInvitation(transaction, settings, name)) ? null : 'due'
      await transaction.insert(userEntity, [user])
      await askToConfirm(this.context, transaction, user)
      await this.settingStore.put(transaction, user.uuid, 'MUTE_MARKETING_EMAILS', 'not_muted')
      await this.settingStore.put(
        transaction,
        user.uuid,
        'LOG_SESSION_USER_AGENT',
        isPrivateName(name) ? 'disabled' : 'enabled',
      )
      return this.sessions.open(transaction, user, device)
    })
  }

  async changeCredentials(userUuid: string, change: CredentialChange, device: Device): Promise<SignIn> {
    const wrongPassword = new Unauthorized('The current password you entered is incorrect. Please try again.')
    const before = await getUser(this.context.database, userUuid)
    if (!(await this.passwords.verify(before.normal_name, before, change.current_password, device.address))) {
      throw wrongPassword
    }

    const newName = change.new_email ?? undefined
    const isSamePassword = change.new_password === change.current_password
    const changes = {
      email: newName ?? before.email,
      normal_name: newName ?? before.normal_name,
      password_hash: isSamePassword ? before.password_hash : await this.passwords.hash(change.new_password),
      // A client that rolls back a change of name sends its old identifier, and has derived its keys from that.
      key_params: JSON.stringify(toKeyParams(change, newName ?? change.identifier ?? before.email)),
      updated_at: nowMicros(),
    }
    return this.context.database.transaction(async (transaction) => {
      const user = await lockUser(transaction, userUuid)
      if (user.password_hash !== before.password_hash) throw wrongPassword
      const holder = await findUserByName(transaction, changes.normal_name)
      if (holder !== undefined && holder.uuid !== userUuid) throw new Unauthorized(NAME_TAKEN)

      if (newName !== undefined) await bindInvitations(transaction, user)
      await updateUser(transaction, userUuid, changes)
      const to = user.normal_name
      const isRenamed = changes.normal_name !== to
      if (isConfirmed(user) && (!isSamePassword || isRenamed)) {
        const notice = {
          userUuid,
          at: changes.updated_at,
          to,
          change: isRenamed ? 'name' : 'password',
        } as const
        await queueMail(this.context, transaction, user, 'credentials-changed', notice)
      }
      if (isRenamed) {
        await updateUser(transaction, userUuid, { confirmation: 'due' })
        await askToConfirm(this.context, transaction, { ...user, ...changes, confirmation: 'due' })
      }
      if (!isSamePassword || newName !== undefined) await this.sessions.endAll(transaction, userUuid)
      return this.sessions.open(transaction, { ...user, ...changes }, device)
    })
  }

  async deleteOwn(userUuid: string, stepUp: StepUp, requestId: string): Promise<void> {
    await this.passwords.confirm(userUuid, stepUp)
    await this.context.database.transaction((transaction) => this.delete(transaction, userUuid, requestId))
  }

  /** Frees the name and ends the sessions at once. The workers remove the rest. */
  async delete(transaction: Transaction, userUuid: string, requestId?: string): Promise<void> {
    const user = await lockUser(transaction, userUuid)
    await endSharing(this.context, transaction, user)
    for (const mentioned of [userUuid, user.normal_name]) await dropQueuedMail(transaction, mentioned)
    await this.sessions.endAll(transaction, userUuid)
    await removeSecondFactors(transaction, userUuid)
    await transaction.run('DELETE FROM users WHERE uuid = ?', [userUuid])
    await this.context.events.publish(transaction, 'account-deleted', { userUuid, requestId })
  }

  async removeRemains(userUuid: string): Promise<void> {
    await this.context.database.transaction(async (transaction) => {
      for (const table of ['sessions', 'spent_jwts', 'settings', 'mail_backups']) {
        await transaction.run(`DELETE FROM ${table} WHERE user_uuid = ?`, [userUuid])
      }
    })
  }
}

async function refuseTakenName(reader: Reader, name: string): Promise<void> {
  if ((await findUserByName(reader, name)) !== undefined) throw new BadRequest(NAME_TAKEN)
}
