import { nowMicros, type Reader, type Settings } from '@notewarden/platform'
import { findUser } from '../accounts/user-store'
import { PLAN_UPLOAD_LIMITS, effectiveTerm } from './plan-rules'
import { listSubscriptions } from './subscription-store'

export interface Quota {
  /** Bytes, or -1 for no limit. */
  limit: number
  hasEnded: boolean
  /** Everyone whose files count against the limit. The holder of the plan comes first. */
  accounts: string[]
}

/** What this service needs to know of the stored files. */
export interface StorageUsage {
  bytesIn(reader: Reader, userUuids: readonly string[]): Promise<number>
}

export async function quotaOf(reader: Reader, settings: Settings, userUuid: string): Promise<Quota | undefined> {
  const user = await findUser(reader, userUuid)
  const term = user && effectiveTerm(await listSubscriptions(reader, userUuid), settings.DEFAULT_PLAN, nowMicros())
  if (user === undefined || term === undefined) return undefined
  return {
    limit: user.upload_limit ?? PLAN_UPLOAD_LIMITS[term.plan],
    hasEnded: term.ends_at <= nowMicros(),
    accounts: [userUuid],
  }
}
