import { createHmac, randomUUID } from 'node:crypto'
import { BadRequest, type Caller, type Context, type Reader } from '@notewarden/platform'
import { lockUser } from '../users/user-store'
import { replaceRecoveryCodes } from '../stored-settings/recovery-codes'
import { listSecurityKeys } from '../security-keys/key-store'
import type { SettingRow, SettingStore } from '../stored-settings/setting-store'
import { stepOfCode, toBase32 } from './codes'
import { forgetSteps, isStepSpent } from './step-store'

const PROPOSAL_SECONDS = 3600
const SECRET_BYTES = 20

function proposalKey({ sessionUuid }: Caller): string {
  return `totp-proposal:${sessionUuid}`
}

export class Totp {
  constructor(
    private readonly context: Context,
    private readonly settingStore: SettingStore,
  ) {}

  /** Identifies the present enrolment, if there is one. */
  async enrolmentOf(reader: Reader, userUuid: string): Promise<string | undefined> {
    const row = await this.settingStore.getSealed(reader, userUuid, 'MFA_SECRET')
    return row?.value ? row.uuid : undefined
  }

  /** A session keeps getting the same secret. It is derived from a seed, so that Redis never holds it. */
  async proposeSecret(caller: Caller): Promise<string> {
    const { database, shortLived, secrets } = this.context
    await this.refuseIfEnabled(database, caller.userUuid)
    const seed = (await shortLived.get(proposalKey(caller))) ?? randomUUID()
    await shortLived.set(proposalKey(caller), seed, PROPOSAL_SECONDS, caller.userUuid)
    const bytes = createHmac('sha256', secrets.ENCRYPTION_SERVER_KEY).update(`totp ${seed}`).digest()
    return toBase32(bytes.subarray(0, SECRET_BYTES))
  }

  /** Older apps make the secret and check the code themselves, and send no code. */
  async enable(caller: Caller, secret: string | null, code: string | undefined): Promise<SettingRow> {
    const { userUuid } = caller
    if (!secret?.trim()) throw new BadRequest('MFA_SECRET cannot be empty. Delete it to switch two-factor sign-in off.')
    if (code !== undefined && (await stepOfCode(secret, code)) === undefined) {
      throw new BadRequest("The code does not fit the secret. Check your device's clock and try again.")
    }
    await this.context.shortLived.take(proposalKey(caller))
    return this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, userUuid)
      await this.refuseIfEnabled(transaction, userUuid)
      await replaceRecoveryCodes(transaction, this.settingStore, userUuid)
      return this.settingStore.put(transaction, userUuid, 'MFA_SECRET', secret)
    })
  }

  /** Resolves to whether it was on. The recovery codes stay while a security key can still be lost. */
  disable(userUuid: string): Promise<boolean> {
    return this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, userUuid)
      if (!(await this.settingStore.delete(transaction, userUuid, 'MFA_SECRET'))) return false
      await forgetSteps(transaction, userUuid)
      if ((await listSecurityKeys(transaction, userUuid)).length === 0) {
        await this.settingStore.delete(transaction, userUuid, 'RECOVERY_CODES')
      }
      return true
    })
  }

  /** The time step of a code that is right and not yet spent. */
  async unspentStepOf(userUuid: string, code: string): Promise<number | undefined> {
    const { database } = this.context
    const secret = (await this.settingStore.get(database, userUuid, 'MFA_SECRET'))?.value
    const step = await stepOfCode(secret ?? '', code)
    return step === undefined || (await isStepSpent(database, userUuid, step)) ? undefined : step
  }

  private async refuseIfEnabled(reader: Reader, userUuid: string): Promise<void> {
    if ((await this.enrolmentOf(reader, userUuid)) === undefined) return
    throw new BadRequest('Two-factor sign-in is on already. Switch it off before you set it up again.')
  }
}
