import type { Skip } from './skips'

export interface Outcome {
  title: string
  state: 'passed' | 'failed' | 'skipped'
  /** Why it failed, or why we skip it. */
  reason?: string
}

interface MochaTest {
  pending: boolean
  state?: string
  fullTitle(): string
  isPending(): boolean
}

interface SuiteWindow {
  SNCrypto: object
  SNLibrary: object
  SNLog: { onLog: unknown; onError: unknown }
  UuidGenerator: { SetGenerator(generate: () => string): void }
  InternalFeature: { Vaults: string }
  InternalFeatureService: { get(): { enableFeature(feature: string): void } }
  mocha: {
    setup(options: object): void
    suite: { eachTest(visit: (test: MochaTest) => void): void }
    run(done: () => void): { on(event: 'fail', listener: (test: MochaTest, error?: Error) => void): void }
  }
}

// These two are sent to the browser as text, so they can use nothing else of this module.

export function preparePage(): void {
  const page = globalThis as unknown as SuiteWindow
  Object.assign(page, page.SNCrypto, page.SNLibrary)
  Object.assign(page.SNLog, { onLog: console.log, onError: console.error })
  // On the suite's own page all files share one window, and an early one does this for the rest.
  page.UuidGenerator.SetGenerator(() => crypto.randomUUID())
  page.InternalFeatureService.get().enableFeature(page.InternalFeature.Vaults)
  page.mocha.setup({ ui: 'bdd', timeout: 5000 })
}

export async function runLoadedTests(skips: Skip[]): Promise<Outcome[]> {
  const { mocha } = globalThis as unknown as SuiteWindow
  const outcomes: Outcome[] = []
  const wanted: MochaTest[] = []
  mocha.suite.eachTest((test) => {
    const skip = skips.find(({ title }) => new RegExp(title).test(test.fullTitle()))
    if (skip !== undefined) test.pending = true
    if (test.isPending()) outcomes.push({ title: test.fullTitle(), state: 'skipped', reason: skip?.reason })
    else wanted.push(test)
  })
  await new Promise<void>((resolve) => {
    // Hooks fail through this event too.
    mocha.run(resolve).on('fail', (test, error) => {
      outcomes.push({ title: test.fullTitle(), state: 'failed', reason: error?.message })
    })
  })
  for (const test of wanted.filter(({ state }) => state !== 'failed')) {
    const title = test.fullTitle()
    if (test.state === 'passed') outcomes.push({ title, state: 'passed' })
    else if (test.isPending()) outcomes.push({ title, state: 'skipped' })
    else outcomes.push({ title, state: 'failed', reason: 'It never ran, because a hook before it failed.' })
  }
  return outcomes
}
