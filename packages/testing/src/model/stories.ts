import fc from 'fast-check'
import { eventually } from '../eventually'
import type { TestServer } from '../test-server'
import { expectExactUsage } from '../usage'
import { DELIVERIES } from './model-app'
import { WORLD, World, type Change, type Mishap } from './world'

const STEPS = 40

const below = (count: number): fc.Arbitrary<number> => fc.nat(count - 1)
const oneIn = <Value>(count: number, arbitrary: fc.Arbitrary<Value>): fc.Arbitrary<Value | undefined> =>
  fc.oneof({ weight: count - 1, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary })
const note = below(6)
const place = fc.constantFrom(null, 0, 0, 1)
const change = (weight: number, kind: Change['kind'], fields = {}): fc.WeightedArbitrary<Change> => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) as fc.Arbitrary<Change>,
})

const turn = fc.record({
  device: below(WORLD.devices),
  changes: fc.array(
    fc.oneof(
      change(8, 'create', { place }),
      change(20, 'edit', { note }),
      change(4, 'delete', { note }),
      change(6, 'move', { note, place }),
      change(1, 'start afresh'),
    ),
    { maxLength: 3 },
  ),
  limit: fc.constantFrom(1, 2, 5, 150, 150),
  delivery: fc.constantFrom('answered', 'answered', ...DELIVERIES),
})

const step = fc.record({
  turns: fc.uniqueArray(turn, { selector: ({ device }) => device, minLength: 1, maxLength: WORLD.devices }),
  joinOrLeave: oneIn(4, fc.record({ account: below(WORLD.accounts), vault: below(WORLD.vaults) })),
  clockBackSeconds: oneIn(10, fc.constantFrom(0.005, 1, 3600)),
  // A later edit would repair a change that a device has missed, so the devices are compared on the way too.
  rests: oneIn(8, fc.constant(true)),
})

const story = fc.record({
  steps: fc.array(step, { minLength: STEPS, maxLength: STEPS }),
  kill: fc.record({ step: below(STEPS), afterMilliseconds: below(20) }),
})

/** `MODEL_RUNS` and `MODEL_SEED` overrule both. */
export function chooseStories(quickRuns: number, soakRuns: number): { runs: number; seed: number } {
  const { MODEL_RUNS, MODEL_SEED, SOAK } = process.env
  return {
    runs: Number(MODEL_RUNS ?? (SOAK ? soakRuns : quickRuns)),
    seed: Number(MODEL_SEED ?? (SOAK ? Date.now() : 1)),
  }
}

/** The mishap strikes once in each story, in the middle of a step. */
export async function playStories(
  server: TestServer,
  { runs, seed }: { runs: number; seed: number },
  mishap: Omit<Mishap, 'afterMilliseconds'>,
): Promise<void> {
  const property = fc.asyncProperty(fc.noBias(story), async ({ steps, kill }) => {
    const world = await World.create(server)
    for (const [index, step] of steps.entries()) {
      const { afterMilliseconds } = kill
      await world.play({ ...step, mishap: index === kill.step ? { ...mishap, afterMilliseconds } : undefined })
      if (step.rests) await world.expectAgreement()
    }
    await world.expectAgreement()
    await eventually(() => expectExactUsage(server))
    expect(world.ledger.acknowledged.size).toBeGreaterThan(STEPS / 2)
  })
  // Requests really race, so a story need not fail twice, and shrinking it would mislead.
  const { failed, numRuns, errorInstance } = await fc.check(property, { seed, numRuns: runs, endOnFailure: true })
  if (failed) throw new Error(`Story ${numRuns} from seed ${seed} failed.`, { cause: errorInstance })
}
