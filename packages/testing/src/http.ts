import supertest from 'supertest'

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS'
export type Headers = Record<string, string>

export interface RequestOptions {
  body?: unknown
  /** Sent as it is, in place of `body`. */
  rawBody?: string | Buffer
  headers?: Headers
  token?: string
}

export interface Answer<Data = unknown> {
  status: number
  headers: Headers
  /** Parsed when it is JSON; otherwise text, or bytes. */
  body: unknown
  /** The body without its envelope. */
  data: Data
}

function withoutEnvelope(body: unknown): unknown {
  return typeof body === 'object' && body !== null && 'meta' in body && 'data' in body ? body.data : body
}

export async function send<Data>(
  url: string,
  method: Method,
  path: string,
  options: RequestOptions = {},
): Promise<Answer<Data>> {
  const { body, rawBody, headers = {}, token } = options
  const request = supertest(url)[method.toLowerCase() as Lowercase<Method>](path)
  // The apps send this type even without a body.
  request.set('Content-Type', 'application/json')
  if (token !== undefined) request.set('Authorization', `Bearer ${token}`)
  const response = await request.set(headers).send(rawBody ?? (body === undefined ? undefined : JSON.stringify(body)))

  const received: unknown = response.type === 'application/json' ? response.body : (response.text ?? response.body)
  return { status: response.status, headers: response.headers, body: received, data: withoutEnvelope(received) as Data }
}

/** Whether a request failed because the server, or the part that it needs, is gone. */
export function isConnectionCut(error: unknown): boolean {
  const { code, message } = error as NodeJS.ErrnoException
  return /^(ECONNRESET|ECONNREFUSED|EPIPE)| answered 503:/.test(code ?? message)
}

export function dataOf<Data>({ status, body, data }: Answer<Data>, what: string): Data {
  if (status !== 200) throw new Error(`${what} answered ${status}: ${JSON.stringify(body).slice(0, 500)}`)
  return data
}
