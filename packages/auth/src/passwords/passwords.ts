import type { IncomingHttpHeaders } from 'node:http'
import { BadRequest, GuessThrottle, type Context, type Visit } from '@notewarden/platform'
import { storableText } from '@notewarden/protocol'
import { getUser, type UserRow } from '../users/user-store'
import { BcryptPool } from './bcrypt-pool'

/** Not what the person types: the apps derive it, and keep the other half as the master key. */
export const passwordSchema = storableText(1024).min(1)

export interface StepUp {
  password: string | undefined
  address: string
}

export function stepUpOf({ headers, visit }: { headers: IncomingHttpHeaders; visit: Visit }): StepUp {
  return { password: headers['x-server-password']?.toString(), address: visit.address }
}

export class Passwords {
  private readonly bcrypt: BcryptPool
  private readonly throttle: GuessThrottle

  constructor(private readonly context: Context) {
    this.bcrypt = new BcryptPool(context.settings.PASSWORD_HASH_COST)
    this.throttle = new GuessThrottle(context.shortLived, context.settings, 'passwords', context.logger)
  }

  hash(password: string): Promise<string> {
    return this.bcrypt.hash(password)
  }

  /** An unknown name takes as long as a known one, and is throttled alike. */
  verify(name: string, user: UserRow | undefined, password: string, address: string): Promise<boolean> {
    return this.throttle.attempt(name, address, () => this.bcrypt.matches(password, user?.password_hash))
  }

  /** Comes before anything that weakens or deletes an account. A 401 here would make the apps sign in again. */
  async confirm(userUuid: string, { password, address }: StepUp): Promise<void> {
    if (password === undefined) {
      if (!this.context.settings.REQUIRE_SERVER_PASSWORD) return
      throw new BadRequest('This needs your password (x-server-password). Update the app if it did not ask for it.')
    }
    const user = await getUser(this.context.database, userUuid)
    if (!(await this.verify(user.normal_name, user, password, address))) throw new BadRequest('The password is wrong.')
  }
}
