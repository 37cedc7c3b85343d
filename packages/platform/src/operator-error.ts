/** A problem that the operator can fix. Its message is printed alone, without a stack trace. */
export class OperatorError extends Error {}

/** The `code` that Node and the database drivers put on their errors. */
export function errorCode(error: unknown): string | undefined {
  const code: unknown = typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined
  return typeof code === 'string' ? code : undefined
}

export function errorMessage(error: unknown): string {
  // Node gives a failed connection to a name with several addresses an empty message.
  return error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error)
}
