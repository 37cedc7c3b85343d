import { findProgram } from './processes'

/** Where a program is missing its tests are skipped, loudly. In CI that is a failure. */
export function hasPrograms(tests: string, programs: readonly string[]): boolean {
  const missing = programs.find((program) => findProgram(program) === undefined)
  if (missing === undefined) return true
  if (process.env.CI) throw new Error(`The ${tests} tests need ${missing}. Install it.`)
  console.warn(`\nSKIPPING THE ${tests.toUpperCase()} TESTS: ${missing} is not installed.\n`)
  return false
}

export function findChromium(): string | undefined {
  return process.env.CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].map(findProgram).find(Boolean)
}

export function canRunBrowserTests(): boolean {
  return findChromium() !== undefined || hasPrograms('browser', ['chromium'])
}
