import { DELIVERIES, WORLD, World, currentShape, eventually, expectExactUsage, useServer } from '@notewarden/testing'
import fc from 'fast-check'

const QUICK_RUNS = currentShape().name === 'services' ? 1 : 4
const RUNS = Number(process.env.MODEL_RUNS ?? (process.env.SOAK ? 100 : QUICK_RUNS))
const SEED = Number(process.env.MODEL_SEED ?? (process.env.SOAK ? Date.now() : 1))
const STEPS = 40

const server = useServer()

const below = (count) => fc.nat(count - 1)
const oneIn = (count, arbitrary) => fc.oneof({ weight: count - 1, arbitrary: fc.constant() }, { weight: 1, arbitrary })
const note = below(6)
const place = fc.constantFrom(null, 0, 0, 1)
const change = (weight, kind, fields) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) })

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

it(
  `loses no edit, leaks no note and brings every device level, in ${RUNS} stories from seed ${SEED}`,
  async () => {
    const property = fc.asyncProperty(fc.noBias(story), async ({ steps, kill }) => {
      const world = await World.create(server)
      for (const [index, step] of steps.entries()) {
        await world.play({ ...step, killAfterMilliseconds: index === kill.step ? kill.afterMilliseconds : undefined })
        if (step.rests) await world.expectAgreement()
      }
      await world.expectAgreement()
      await eventually(() => expectExactUsage(server))
      expect(world.ledger.acknowledged.size).toBeGreaterThan(STEPS / 2)
    })
    // Requests really race, so a story need not fail twice, and shrinking it would mislead.
    const { failed, numRuns, errorInstance } = await fc.check(property, {
      seed: SEED,
      numRuns: RUNS,
      endOnFailure: true,
    })
    if (failed) throw new Error(`Story ${numRuns} from seed ${SEED} failed.`, { cause: errorInstance })
  },
  60_000 + RUNS * 20_000,
)
