import { MINUTE, nowMicros, type Context, type Job, type Transaction } from '@notewarden/platform'
import { findUser } from '../users/user-store'
import { rolesOf } from './plan-rules'
import { listSubscriptions } from './subscription-store'

const LOOK_FOR_ENDS_EVERY = 10 * MINUTE

/** Tells the accounts' sockets the roles that they have once the transaction commits. */
export async function announceRoles(
  { settings, signals }: Context,
  transaction: Transaction,
  userUuids: readonly string[],
): Promise<void> {
  const timestamp = nowMicros()
  for (const userUuid of userUuids) {
    const user = await findUser(transaction, userUuid)
    if (user === undefined) continue
    const currentRoles = rolesOf(await listSubscriptions(transaction, userUuid), settings.DEFAULT_PLAN, timestamp)
    const payload = { userUuid, email: user.email, currentRoles, timestamp }
    transaction.afterCommit(() =>
      signals.send({ kind: 'push', userUuids: [userUuid], push: { type: 'USER_ROLES_CHANGED', payload } }),
    )
  }
}

/** A plan runs out without any request. Announcing that twice does no harm. */
export function announceEndedPlans(context: Context): Job {
  let lookedUntil = nowMicros() - LOOK_FOR_ENDS_EVERY
  return {
    name: 'announce-ended-plans',
    every: LOOK_FOR_ENDS_EVERY,
    async run() {
      const now = nowMicros()
      const ended = await context.database.all<{ user_uuid: string }>(
        'SELECT DISTINCT user_uuid FROM subscriptions WHERE ends_at > ? AND ends_at <= ?',
        [lookedUntil, now],
      )
      for (const { user_uuid } of ended) {
        await context.database.transaction((transaction) => announceRoles(context, transaction, [user_uuid]))
      }
      lookedUntil = now
    },
  }
}
