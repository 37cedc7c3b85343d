import type { Entity, Reader } from '@notewarden/platform'
import type { PlanName } from '@notewarden/protocol'

/** An account has at most one plan of its own (`regular`) and one that someone shares with it. */
export interface SubscriptionRow {
  user_uuid: string
  type: 'regular' | 'shared'
  uuid: string
  /** A shared plan repeats the sponsor's, which is `default` while the sponsor has DEFAULT_PLAN. */
  plan: PlanName | 'default'
  ends_at: number
  sponsor_uuid: string | null
  created_at: number
  updated_at: number
}

export const subscriptionEntity: Entity<SubscriptionRow> = {
  table: 'subscriptions',
  primaryKey: ['user_uuid', 'type'],
  columns: {
    user_uuid: 'uuid',
    type: 'name',
    uuid: 'uuid',
    plan: 'name',
    ends_at: 'integer',
    sponsor_uuid: 'uuid?',
    created_at: 'integer',
    updated_at: 'integer',
  },
}

export function listSubscriptions(reader: Reader, userUuid: string): Promise<SubscriptionRow[]> {
  return reader.all('SELECT * FROM subscriptions WHERE user_uuid = ?', [userUuid])
}

export async function listSharers(reader: Reader, sponsorUuid: string): Promise<string[]> {
  const statement = 'SELECT user_uuid FROM subscriptions WHERE sponsor_uuid = ? ORDER BY user_uuid'
  return (await reader.all<{ user_uuid: string }>(statement, [sponsorUuid])).map(({ user_uuid }) => user_uuid)
}
