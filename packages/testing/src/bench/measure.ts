import { readFileSync } from 'node:fs'

export type Step = () => Promise<unknown>
export type Report = (name: string, value: number) => void

export async function secondsOf(step: Step): Promise<number> {
  const start = performance.now()
  await step()
  return (performance.now() - start) / 1000
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * share), values.length - 1)] ?? NaN
}

/** Runs each step in a loop of its own. Resolves to every step's duration, in milliseconds. */
export async function repeatWhile(steps: readonly Step[], goesOn: () => boolean): Promise<number[]> {
  const durations: number[] = []
  await Promise.all(
    steps.map(async (step) => {
      while (goesOn()) durations.push(1000 * (await secondsOf(step)))
    }),
  )
  return durations
}

export async function repeatFor(steps: readonly Step[], seconds: number): Promise<{ perSecond: number; p99: number }> {
  const start = performance.now()
  const durations = await repeatWhile(steps, () => performance.now() - start < seconds * 1000)
  return { perSecond: (1000 * durations.length) / (performance.now() - start), p99: quantile(durations, 0.99) }
}

export async function inTurns<Result>(count: number, atOnce: number, make: () => Promise<Result>): Promise<Result[]> {
  const results: Result[] = []
  let started = 0
  await repeatWhile(
    Array<Step>(atOnce).fill(async () => {
      started++
      results.push(await make())
    }),
    () => started < count,
  )
  return results
}

/** Summed over the processes, in MiB. `Pss` counts once what they share, such as Node.js itself. Linux only. */
export function memoryOf(pids: readonly number[], field: 'VmRSS' | 'VmHWM' | 'Pss'): number {
  const file = field === 'Pss' ? 'smaps_rollup' : 'status'
  const kibibytes = pids.map((pid) =>
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/${file}`, 'utf8'))?.[1]),
  )
  return kibibytes.reduce((sum, each) => sum + each, 0) / 1024
}
