import type { Settings } from '@notewarden/platform'
import type { PlanName, RoleName } from '@notewarden/protocol'
import type { SubscriptionRow } from './subscription-store'

// The apps guess the unit of a time from its digits, and throw unless there are 10, 13 or 16.
export const EARLIEST_END = Date.UTC(2002, 0) * 1000
export const NO_END = Date.UTC(2200, 0) * 1000

export const PLAN_UPLOAD_LIMITS: Record<PlanName, number> = { PLUS_PLAN: 104_857_600, PRO_PLAN: 107_374_182_400 }
const PLAN_ROLES: Record<PlanName, RoleName> = { PLUS_PLAN: 'PLUS_USER', PRO_PLAN: 'PRO_USER' }
const PLAN_RANKS: Record<PlanName, number> = { PLUS_PLAN: 1, PRO_PLAN: 2 }

type DefaultPlan = Settings['DEFAULT_PLAN']
export type PlanTerm = Pick<SubscriptionRow, 'plan' | 'type' | 'ends_at'>
export type NamedTerm = PlanTerm & { plan: PlanName }

function named(term: PlanTerm, defaultPlan: DefaultPlan): NamedTerm | undefined {
  const plan = term.plan === 'default' ? defaultPlan : term.plan
  return plan === 'none' ? undefined : { plan, type: term.type, ends_at: term.ends_at }
}

/** The default plan stands in for a missing own one. */
export function ownTerm(terms: readonly PlanTerm[], defaultPlan: DefaultPlan): NamedTerm | undefined {
  const granted = terms.find(({ type }) => type === 'regular')
  return named(granted ?? { plan: 'default', type: 'regular', ends_at: NO_END }, defaultPlan)
}

/** The best plan that is running, or else the one that ended last. */
export function effectiveTerm(
  terms: readonly PlanTerm[],
  defaultPlan: DefaultPlan,
  now: number,
): NamedTerm | undefined {
  const shared = terms.find(({ type }) => type === 'shared')
  const rank = ({ plan, ends_at }: NamedTerm): number => (ends_at <= now ? 0 : PLAN_RANKS[plan])
  return [ownTerm(terms, defaultPlan), shared && named(shared, defaultPlan)]
    .filter((term) => term !== undefined)
    .sort((a, b) => rank(b) - rank(a) || b.ends_at - a.ends_at)[0]
}

export function rolesOf(terms: readonly PlanTerm[], defaultPlan: DefaultPlan, now: number): RoleName[] {
  const term = effectiveTerm(terms, defaultPlan, now)
  return term !== undefined && term.ends_at > now ? ['CORE_USER', PLAN_ROLES[term.plan]] : ['CORE_USER']
}

/** The wire format wants a number beside the uuid. */
export function subscriptionIdOf(uuid: string): number {
  return parseInt(uuid.slice(0, 7), 16) + 1
}
