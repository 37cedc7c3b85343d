/** Longer than the server lets a large request wait for its turn. */
const SILENCE_MILLISECONDS = 150_000
/** `fetch` reports no progress of an upload, so a body gets the time that a slow link needs. */
const SLOWEST_BYTES_PER_MILLISECOND = 8

type Sending = Omit<RequestInit, 'body' | 'signal'> & { body?: string | Uint8Array }

/** Not a `Blob`, which a browser may keep on disk. */
function joined(parts: Uint8Array[]): BodyInit {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0))
  let at = 0
  for (const part of parts) {
    bytes.set(part, at)
    at += part.length
  }
  return bytes
}

/**
 * `fetch` that fails, as if offline, when the server falls silent. A connection can die without a sign, and would
 * otherwise hold up every later sync. An answer that keeps arriving may take as long as it needs.
 */
export async function patientFetch(
  url: string,
  sending: Sending = {},
  silence: number = SILENCE_MILLISECONDS,
): Promise<Response> {
  const givingUp = new AbortController()
  async function within<Value>(milliseconds: number, step: Promise<Value>): Promise<Value> {
    const timer = setTimeout(() => givingUp.abort(), milliseconds)
    try {
      return await step
    } catch (error) {
      throw givingUp.signal.aborted ? new TypeError('Failed to fetch: the server has stopped answering.') : error
    } finally {
      clearTimeout(timer)
    }
  }

  const response = await within(
    silence + (sending.body?.length ?? 0) / SLOWEST_BYTES_PER_MILLISECOND,
    fetch(url, { ...sending, body: sending.body as BodyInit, signal: givingUp.signal }),
  )
  const reader = response.body?.getReader()
  const parts: Uint8Array[] = []
  while (reader !== undefined) {
    const { done, value } = await within(silence, reader.read())
    if (done) break
    parts.push(value)
  }
  // A status such as 204 allows no body, not even an empty one.
  return new Response(parts.length > 0 ? joined(parts) : null, { status: response.status, headers: response.headers })
}
