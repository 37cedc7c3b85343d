import { nowMicros, type Reader, type Settings } from '@notewarden/platform'
import { findUser } from '../users/user-store'
import { PLAN_UPLOAD_LIMITS, ownTerm } from './plan-rules'
import { listSharers, listSubscriptions } from './subscription-store'

export interface Quota {
  /** Bytes, or -1 for no limit. */
  limit: number
  hasEnded: boolean
  /** Everyone whose files count against the limit. The holder of the plan comes first. */
  accounts: string[]
  /** What an invitee's own plan gives it, however full the shared one is. */
  fallback?: Quota
}

/** What this service needs to know of the stored files. */
export interface StorageUsage {
  bytesIn(reader: Reader, userUuids: readonly string[]): Promise<number>
}

type PlanLimit = Pick<Quota, 'limit' | 'hasEnded'>

export function inBytes(limit: number): number {
  return limit === -1 ? Infinity : limit
}

async function planLimitsOf(
  reader: Reader,
  settings: Settings,
  userUuid: string,
): Promise<{ own?: PlanLimit; sponsorUuid?: string | null }> {
  const user = await findUser(reader, userUuid)
  if (user === undefined) return {}
  const rows = await listSubscriptions(reader, userUuid)
  const term = ownTerm(rows, settings.DEFAULT_PLAN)
  return {
    own: term && { limit: user.upload_limit ?? PLAN_UPLOAD_LIMITS[term.plan], hasEnded: term.ends_at <= nowMicros() },
    sponsorUuid: rows.find(({ type }) => type === 'shared')?.sponsor_uuid,
  }
}

/** An invitee whose own plan is as large would only lose by pooling. */
function joinsPool(own: PlanLimit | undefined, shared: PlanLimit): boolean {
  if (own === undefined) return true
  return !shared.hasEnded && (own.hasEnded || inBytes(own.limit) < inBytes(shared.limit))
}

async function poolOf(reader: Reader, settings: Settings, holderUuid: string, planLimit: PlanLimit): Promise<Quota> {
  const accounts = [holderUuid]
  for (const sharer of await listSharers(reader, holderUuid)) {
    if (joinsPool((await planLimitsOf(reader, settings, sharer)).own, planLimit)) accounts.push(sharer)
  }
  return { ...planLimit, accounts }
}

export async function quotaOf(reader: Reader, settings: Settings, userUuid: string): Promise<Quota | undefined> {
  const { own, sponsorUuid } = await planLimitsOf(reader, settings, userUuid)
  const ownQuota = own && (await poolOf(reader, settings, userUuid, own))
  if (!sponsorUuid) return ownQuota
  const shared = (await planLimitsOf(reader, settings, sponsorUuid)).own
  if (shared === undefined || !joinsPool(own, shared)) return ownQuota
  return { ...(await poolOf(reader, settings, sponsorUuid, shared)), fallback: own?.hasEnded ? undefined : ownQuota }
}
