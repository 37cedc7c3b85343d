export function explain(error: unknown): string {
  // Each browser has its own words for a failed fetch.
  if (error instanceof TypeError && /fetch|load failed/i.test(error.message)) {
    return 'The server cannot be reached. Try again when you are online.'
  }
  return error instanceof Error ? error.message : String(error)
}
