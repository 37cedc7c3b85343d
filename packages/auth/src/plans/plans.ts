import { randomUUID } from 'node:crypto'
import { nowMicros, type Context, type Reader } from '@notewarden/platform'
import type { PlanName, Subscription } from '@notewarden/protocol'
import { getUser, lockUser, updateUser } from '../accounts/user-store'
import { EARLIEST_END, NO_END, PLAN_UPLOAD_LIMITS, effectiveTerm } from './plan-rules'
import type { StorageUsage } from './quota'
import { listSubscriptions, subscriptionEntity } from './subscription-store'

export interface AccountPlan {
  subscription: Subscription
  /** Bytes, or -1 for no limit. */
  uploadLimit: number
}

export interface PlanGrant {
  plan: PlanName
  endsAt?: number
  uploadLimit?: number
}

export class Plans {
  constructor(
    private readonly context: Pick<Context, 'database' | 'settings'>,
    private readonly usage: StorageUsage,
  ) {}

  bytesUsed(userUuid: string): Promise<number> {
    return this.usage.bytesIn(this.context.database, [userUuid])
  }

  /** The plan that counts, even when it has ended. */
  async of(userUuid: string, reader: Reader = this.context.database): Promise<AccountPlan | undefined> {
    const user = await getUser(reader, userUuid)
    const rows = await listSubscriptions(reader, userUuid)
    const term = effectiveTerm(rows, this.context.settings.DEFAULT_PLAN, nowMicros())
    if (term === undefined) return undefined
    // The default plan has no row, and borrows the account's id and age.
    const { uuid, created_at, updated_at } = rows.find((row) => row === term) ?? {
      ...user,
      updated_at: user.created_at,
    }
    return {
      uploadLimit: user.upload_limit ?? PLAN_UPLOAD_LIMITS[term.plan],
      subscription: {
        uuid,
        planName: term.plan,
        endsAt: term.ends_at,
        createdAt: created_at,
        updatedAt: updated_at,
        renewedAt: null,
        cancelled: 0,
        subscriptionId: parseInt(uuid.slice(0, 7), 16) + 1,
        subscriptionType: term.type,
        userUuid,
      },
    }
  }

  /** Replaces the account's own plan and its quota. */
  async grant(userUuid: string, { plan, endsAt = NO_END, uploadLimit }: PlanGrant): Promise<void> {
    const now = nowMicros()
    const term = { plan, ends_at: Math.min(Math.max(endsAt, EARLIEST_END), NO_END), created_at: now, updated_at: now }
    await this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, userUuid)
      await updateUser(transaction, userUuid, { upload_limit: uploadLimit ?? null })
      const row = { ...term, user_uuid: userUuid, type: 'regular', uuid: randomUUID(), sponsor_uuid: null } as const
      await transaction.insert(subscriptionEntity, [row], 'replace')
    })
  }
}
