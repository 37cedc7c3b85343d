import { setTimeout as sleep } from 'node:timers/promises'

/** Repeats an assertion until it holds. When time is up, its last failure is the test's. */
export async function eventually<Result>(assertion: () => Result | Promise<Result>, seconds = 20): Promise<Result> {
  const deadline = performance.now() + seconds * 1000
  for (;;) {
    try {
      return await assertion()
    } catch (error) {
      if (performance.now() > deadline) throw error
      await sleep(30)
    }
  }
}
