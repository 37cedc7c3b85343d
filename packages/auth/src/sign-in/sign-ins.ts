import { Unauthorized, createLimit, networkOf, type Caller, type Context, type Limit } from '@notewarden/platform'
import type { KeyParams, SignIn } from '@notewarden/protocol'
import { pseudoKeyParams, toAnonymousKeyParams } from '../accounts/key-params'
import { findUser, findUserByName, getUser, keyParamsOf, type UserRow } from '../accounts/user-store'
import type { Passwords } from '../passwords/passwords'
import type { Device, Sessions } from '../sessions/sessions'
import { Challenges } from './pkce'

const STEPS_PER_ADDRESS = { name: 'sign-in-steps', points: 120, seconds: 60 }

export interface KeyParamsRequest {
  email: string
  code_challenge?: string
}

export interface SignInRequest {
  email: string
  password: string
  /** Absent on the routes that predate PKCE. */
  code_verifier?: string
}

function wrongCredentials(): Unauthorized {
  return new Unauthorized('Invalid email or password')
}

export class SignIns {
  private readonly challenges: Challenges
  private readonly limitSteps: Limit

  constructor(
    private readonly context: Context,
    private readonly passwords: Passwords,
    private readonly sessions: Sessions,
  ) {
    this.challenges = new Challenges(context.shortLived)
    this.limitSteps = createLimit(context.shortLived, STEPS_PER_ADDRESS, 'sign-ins from this address')
  }

  /** The apps rely on this to recover keys after a password change on another device. */
  async ownKeyParams(caller: Caller, challenge?: string): Promise<KeyParams> {
    const user = await getUser(this.context.database, caller.userUuid)
    if (challenge !== undefined) await this.challenges.remember(challenge, user.uuid)
    return keyParamsOf(user)
  }

  async keyParams(request: KeyParamsRequest, address: string): Promise<KeyParams> {
    const user = await this.lookUp(request.email, address)
    if (request.code_challenge !== undefined) await this.challenges.remember(request.code_challenge, user?.uuid)
    return this.anonymousKeyParams(request.email, user)
  }

  async signIn(request: SignInRequest, device: Device): Promise<SignIn> {
    const user = await this.lookUp(request.email, device.address)
    if (request.code_verifier !== undefined && !(await this.challenges.spend(request.code_verifier, user?.uuid))) {
      throw wrongCredentials()
    }
    const isRight = await this.passwords.verify(request.email, user, request.password, device.address)
    if (!isRight || user === undefined) throw wrongCredentials()

    return this.context.database.transaction(async (transaction) => {
      // The password can have changed while it was being checked.
      const current = await findUser(transaction, user.uuid, transaction.forUpdate)
      if (current?.password_hash !== user.password_hash) throw wrongCredentials()
      return this.sessions.open(transaction, current, device)
    })
  }

  private async lookUp(name: string, address: string): Promise<UserRow | undefined> {
    if (this.context.settings.RATE_LIMITS) await this.limitSteps(networkOf(address))
    return findUserByName(this.context.database, name)
  }

  private anonymousKeyParams(name: string, user: UserRow | undefined): KeyParams {
    const pseudo = pseudoKeyParams(name, this.context.secrets.PSEUDO_KEY_PARAMS_KEY)
    return user === undefined ? pseudo : toAnonymousKeyParams(keyParamsOf(user))
  }
}
