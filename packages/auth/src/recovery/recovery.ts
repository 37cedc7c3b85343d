import { GuessThrottle, Unauthorized, isSameSecret, type Context, type Reader } from '@notewarden/platform'
import type { KeyParams, SignIn } from '@notewarden/protocol'
import { toAnonymousKeyParams } from '../users/key-params'
import { keyParamsOf, lockUser, type UserRow } from '../users/user-store'
import type { Passwords, StepUp } from '../passwords/passwords'
import { removeSecondFactors } from '../second-factors/removal'
import { NO_PROOF } from '../second-factors/second-factors'
import type { Device } from '../sessions/sessions'
import type { SettingStore } from '../stored-settings/setting-store'
import { Challenges } from '../sign-in/pkce'
import type { SignIns } from '../sign-in/sign-ins'
import { replaceRecoveryCodes } from '../stored-settings/recovery-codes'

interface Claim {
  username: string
  recovery_codes: string
}

function wrongCodes(): Unauthorized {
  return new Unauthorized('Invalid email or recovery code')
}

export class Recovery {
  private readonly challenges: Challenges
  private readonly throttle: GuessThrottle

  constructor(
    private readonly context: Context,
    private readonly passwords: Passwords,
    private readonly signIns: SignIns,
    private readonly settingStore: SettingStore,
  ) {
    this.challenges = new Challenges(context.shortLived)
    this.throttle = new GuessThrottle(context.shortLived, context.settings, 'recovery codes', context.logger)
  }

  async makeCodes(userUuid: string, stepUp: StepUp): Promise<string> {
    await this.passwords.confirm(userUuid, stepUp)
    return this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, userUuid)
      return replaceRecoveryCodes(transaction, this.settingStore, userUuid)
    })
  }

  async keyParams(request: Claim & { code_challenge: string }, address: string): Promise<KeyParams> {
    const user = await this.verify(request, address)
    // It proves no second factor, so it cannot finish an ordinary sign-in and leave the codes unspent.
    await this.challenges.remember(request.code_challenge, user.uuid, NO_PROOF, user.uuid)
    return toAnonymousKeyParams(keyParamsOf(user))
  }

  async signIn(request: Claim & { password: string; code_verifier: string }, device: Device): Promise<SignIn> {
    const user = await this.verify(request, device.address)
    await this.challenges.spend(request.code_verifier, user.uuid)
    return this.signIns.openSession(user.normal_name, user, request.password, device, async (transaction) => {
      // Of two requests with the same codes, only the first finds them here.
      if (!(await this.hasCodes(transaction, user.uuid, request.recovery_codes))) throw wrongCodes()
      const { totp } = await removeSecondFactors(transaction, user.uuid)
      if (!totp) await replaceRecoveryCodes(transaction, this.settingStore, user.uuid)
    })
  }

  /** An unknown name is answered and throttled like wrong codes. */
  private async verify({ username, recovery_codes }: Claim, address: string): Promise<UserRow> {
    const user = await this.signIns.lookUp(username, address)
    const isRight = await this.throttle.attempt(username, address, () =>
      this.hasCodes(this.context.database, user?.uuid ?? '', recovery_codes),
    )
    if (!isRight || user === undefined) throw wrongCodes()
    if (keyParamsOf(user).version < '004') {
      throw new Unauthorized("Recovery codes need an account with encryption 004. Ask the server's operator for help.")
    }
    return user
  }

  private async hasCodes(reader: Reader, userUuid: string, codes: string): Promise<boolean> {
    const stored = (await this.settingStore.get(reader, userUuid, 'RECOVERY_CODES'))?.value
    return !!stored && isSameSecret(stored, codes)
  }
}
