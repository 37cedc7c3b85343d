import type { Settings } from '@notewarden/platform'
import type { PlanName, RoleName } from '@notewarden/protocol'
import type { SubscriptionRow } from './subscription-store'

// The apps guess the unit of a time from its digits, and throw unless there are 10, 13 or 16.
export const EARLIEST_END = Date.UTC(2002, 0) * 1000
export const NO_END = Date.UTC(2200, 0) * 1000

export const PLAN_UPLOAD_LIMITS: Record<PlanName, number> = { PLUS_PLAN: 104_857_600, PRO_PLAN: 107_374_182_400 }
const PLAN_ROLES: Record<PlanName, RoleName> = { PLUS_PLAN: 'PLUS_USER', PRO_PLAN: 'PRO_USER' }

export type PlanTerm = Pick<SubscriptionRow, 'plan' | 'type' | 'ends_at'>

/** The best plan that is running, or else the one that ended last. The default plan stands in for a missing own one. */
export function effectiveTerm(
  terms: readonly PlanTerm[],
  defaultPlan: Settings['DEFAULT_PLAN'],
  now: number,
): PlanTerm | undefined {
  const candidates = [...terms]
  if (defaultPlan !== 'none' && !terms.some(({ type }) => type === 'regular')) {
    candidates.push({ plan: defaultPlan, type: 'regular', ends_at: NO_END })
  }
  const rank = ({ plan, ends_at }: PlanTerm): number => (ends_at <= now ? 0 : plan === 'PRO_PLAN' ? 2 : 1)
  return candidates.sort((a, b) => rank(b) - rank(a) || b.ends_at - a.ends_at || a.type.localeCompare(b.type))[0]
}

export function rolesOf(terms: readonly PlanTerm[], defaultPlan: Settings['DEFAULT_PLAN'], now: number): RoleName[] {
  const term = effectiveTerm(terms, defaultPlan, now)
  return term !== undefined && term.ends_at > now ? ['CORE_USER', PLAN_ROLES[term.plan]] : ['CORE_USER']
}
