import { randomUUID } from 'node:crypto'
import { nowMicros, type Context, type Reader } from '@notewarden/platform'
import type { PlanName, Subscription } from '@notewarden/protocol'
import { getUser, lockUser, updateUser } from '../users/user-store'
import { EARLIEST_END, NO_END, effectiveTerm, subscriptionIdOf } from './plan-rules'
import { inBytes, quotaOf, type Quota, type StorageUsage } from './quota'
import { announceRoles } from './role-changes'
import { listSharers, listSubscriptions, subscriptionEntity } from './subscription-store'

export interface Storage {
  /** Bytes, or -1 for no limit. */
  limit: number
  used: number
}

export interface PlanGrant {
  plan: PlanName
  endsAt?: number
  uploadLimit?: number
}

export class Plans {
  constructor(
    private readonly context: Context,
    private readonly usage: StorageUsage,
  ) {}

  /** Of a shared and an own quota, the one with more room. */
  async storageOf(userUuid: string): Promise<Storage> {
    const { database, settings } = this.context
    const measure = async ({ limit, accounts }: Pick<Quota, 'limit' | 'accounts'>): Promise<Storage> => ({
      limit,
      used: await this.usage.bytesIn(database, accounts),
    })
    const room = ({ limit, used }: Storage): number => inBytes(limit) - used
    const quota = await quotaOf(database, settings, userUuid)
    const storage = await measure(quota ?? { limit: 0, accounts: [userUuid] })
    const fallback = quota?.fallback && (await measure(quota.fallback))
    return fallback !== undefined && room(fallback) > room(storage) ? fallback : storage
  }

  /** The plan that counts, even when it has ended. */
  async of(userUuid: string, reader: Reader = this.context.database): Promise<Subscription | undefined> {
    const user = await getUser(reader, userUuid)
    const rows = await listSubscriptions(reader, userUuid)
    const term = effectiveTerm(rows, this.context.settings.DEFAULT_PLAN, nowMicros())
    if (term === undefined) return undefined
    // The default plan has no row, and borrows the account's id and age.
    const { uuid, created_at, updated_at } = rows.find(({ type }) => type === term.type) ?? {
      ...user,
      updated_at: user.created_at,
    }
    return {
      uuid,
      planName: term.plan,
      endsAt: term.ends_at,
      createdAt: created_at,
      updatedAt: updated_at,
      renewedAt: null,
      cancelled: 0,
      subscriptionId: subscriptionIdOf(uuid),
      subscriptionType: term.type,
      userUuid,
    }
  }

  /** Replaces the account's own plan and its quota, also for those who share it. */
  async grant(userUuid: string, { plan, endsAt = NO_END, uploadLimit }: PlanGrant): Promise<void> {
    const now = nowMicros()
    const term = { plan, ends_at: Math.min(Math.max(endsAt, EARLIEST_END), NO_END), created_at: now, updated_at: now }
    await this.context.database.transaction(async (transaction) => {
      await lockUser(transaction, userUuid)
      await updateUser(transaction, userUuid, { upload_limit: uploadLimit ?? null })
      const row = { ...term, user_uuid: userUuid, type: 'regular', uuid: randomUUID(), sponsor_uuid: null } as const
      await transaction.insert(subscriptionEntity, [row], 'replace')
      const follow = 'UPDATE subscriptions SET plan = ?, ends_at = ?, updated_at = ? WHERE sponsor_uuid = ?'
      await transaction.run(follow, [plan, term.ends_at, now, userUuid])
      await announceRoles(this.context, transaction, [userUuid, ...(await listSharers(transaction, userUuid))])
    })
  }
}
