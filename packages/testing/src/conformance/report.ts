import type { Outcome } from './in-browser'
import { SKIPPED_UPSTREAM } from './skips'

function inState(outcomes: readonly Outcome[], wanted: Outcome['state']): Outcome[] {
  return outcomes.filter(({ state }) => state === wanted)
}

export function tally(outcomes: readonly Outcome[]): string {
  const states = ['passed', 'failed', 'skipped'] as const
  return states.map((state) => `${inState(outcomes, state).length} ${state}`).join(', ')
}

export function listFailures(outcomes: readonly Outcome[]): string[] {
  return inState(outcomes, 'failed').map(({ title, reason }) => `  FAILED ${title}\n    ${reason?.slice(0, 500)}`)
}

export function listSkips(outcomes: readonly Outcome[]): string[] {
  return inState(outcomes, 'skipped').map(
    ({ title, reason }) => `  SKIPPED ${title}\n    ${reason ?? SKIPPED_UPSTREAM}`,
  )
}

/** A run in which nothing passed has shown nothing. */
export function isSuccess(outcomes: readonly Outcome[]): boolean {
  return inState(outcomes, 'failed').length === 0 && inState(outcomes, 'passed').length > 0
}
