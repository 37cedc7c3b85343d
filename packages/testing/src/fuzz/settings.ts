/** `FUZZ_ROUNDS=50` makes every fuzz test fifty times as long, and `FUZZ_SEED` gives it other input. */
export const FUZZ_ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1)
export const FUZZ_SEED = Number(process.env.FUZZ_SEED ?? 1)

/** Parameters for fast-check. */
export function fuzzRuns(runs: number): { seed: number; numRuns: number } {
  return { seed: FUZZ_SEED, numRuns: runs * FUZZ_ROUNDS }
}
