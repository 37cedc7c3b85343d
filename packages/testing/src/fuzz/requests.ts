import fc from 'fast-check'
import type { Operation } from '../api-description'
import type { Headers } from '../http'
import { valuesOf, type Schema } from './from-schema'
import { ODD_TEXTS, damaged } from './texts'

export interface Draft {
  params: Record<string, unknown>
  query: Record<string, unknown>
  headers: Headers
  body?: unknown
  rawBody?: string | Buffer
}

export interface WireRequest {
  method: string
  path: string
  headers: Headers
  body: string | Buffer
}

/** As JSON text, because some have no other spelling. */
const ODD_VALUES = [
  ...ODD_TEXTS.map((text) => JSON.stringify(text)),
  ...['null', 'true', '0', '-0', '-1', '0.5', '2147483648', '9007199254740991', '-9007199254740991', '1e19', '1e308'],
  ...['1e999', '-1e999', '[]', '[null]', '[["a"]]', '{}', '{"toString":1,"toJSON":1}', '{"length":1e9}'],
  ...['{"__proto__":{"polluted":true}}', '{"constructor":{"prototype":{}}}', '['.repeat(58) + ']'.repeat(58)],
]

const COMMON_HEADERS: Headers = {
  cookie: 'access_token_00000000-0000-4000-8000-000000000000=secret',
  origin: 'https://notes.example',
  range: 'bytes=0-9',
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/130.0',
  'accept-encoding': 'gzip;q=0.5, br',
  'content-type': 'application/json; charset=utf-8',
  'x-forwarded-for': '192.0.2.1, [2001:db8::1]:80',
  'x-forwarded-host': 'notes.example:8443',
  'x-forwarded-prefix': '/notes',
  'x-snjs-version': '2.211.1',
  'x-server-password': 'password',
  'x-auth-token': 'a.b.c',
  'x-notewarden-probe': '1.ab',
}

const MARK = '<odd value>'

function escaped(value: unknown): string {
  return String(value)
    .split(/(\p{Surrogate})/u)
    .map((part) => (part.isWellFormed() ? encodeURIComponent(part) : '%ED%A0%80'))
    .join('')
}

/** Every way to replace one value, at any depth, by the mark. */
function marked(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [MARK]
  const replacing = (key: string, member: unknown): unknown =>
    Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: member })
  return [MARK, ...Object.entries(value).flatMap(([key, old]) => marked(old).map((member) => replacing(key, member)))]
}

export function toWire({ method, path }: Operation, { params, query, headers, body, rawBody }: Draft): WireRequest {
  const pairs = Object.entries(query).flatMap(([name, value]) => [value].flat().map((one) => `${name}=${escaped(one)}`))
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) => escaped(params[name]))
  return {
    method,
    path: pairs.length === 0 ? filled : `${filled}?${pairs.join('&')}`,
    headers,
    body: rawBody ?? (body === undefined ? '' : JSON.stringify(body)),
  }
}

function schemaOf({ parameters = [] }: Operation, place: string): Schema {
  const found = parameters.filter((parameter) => parameter.in === place)
  return {
    type: 'object',
    properties: Object.fromEntries(found.map(({ name, schema }) => [name, schema])),
    required: found.filter(({ required }) => required).map(({ name }) => name),
  }
}

/** What the description allows, either alone or filling the gaps of a request that is known to work. */
function draftsOf(operation: Operation, working: Draft, known: string[]): fc.Arbitrary<Draft> {
  const bodySchema = operation.requestBody?.content?.['application/json']?.schema
  const generated = fc.record({
    params: valuesOf(schemaOf(operation, 'path'), known),
    query: valuesOf(schemaOf(operation, 'query'), known),
    body: bodySchema ? valuesOf(bodySchema, known) : fc.constant(undefined),
  }) as fc.Arbitrary<Omit<Draft, 'headers'> & { body?: object }>
  const filled = generated.map(({ params, query, body }) => ({
    ...working,
    params: { ...params, ...working.params },
    query: { ...query, ...working.query },
    body: body && { ...body, ...(working.body as object) },
  }))
  return fc.oneof(
    fc.constant(working),
    filled,
    filled,
    generated.map(({ query, body }) => ({ ...working, query, body })),
  )
}

function manglings(operation: Operation, draft: Draft, known: string[]): fc.Arbitrary<WireRequest> {
  const wire = (changes: Partial<Draft>): WireRequest => toWire(operation, { ...draft, ...changes })
  const oddText = fc.constantFrom(...ODD_TEXTS, ...known)
  const namesIn = (place: string): string[] => Object.keys(schemaOf(operation, place).properties ?? {})
  const headers = { ...COMMON_HEADERS, ...Object.fromEntries(namesIn('header').map((name) => [name, '1'])) }

  const inHeader = fc
    .constantFrom(...Object.entries({ ...headers, ...draft.headers }), ...Object.entries(draft.headers))
    .chain(([name, value]) =>
      fc.oneof(damaged(value), oddText).map((text) => {
        const sendable = Buffer.from(text)
          .toString('latin1')
          .replace(/[^\t -~\x80-\xff]/g, '')
        return wire({ headers: { ...draft.headers, [name]: sendable } })
      }),
    )
  const inQuery = fc
    .tuple(fc.constantFrom('__proto__', 'a[b]', ...namesIn('query')), fc.array(oddText, { minLength: 1, maxLength: 2 }))
    .map(([name, values]) => wire({ query: { ...draft.query, [name]: values } }))
  const inPath = fc
    .constantFrom('/', '//', '/..', '%', '%00', '%E0', ';a', '?', '?%', '?=&=', '#', '\\')
    .map((ending) => ({ ...wire({}), path: wire({}).path + ending }))
  const inParams = namesIn('path').map((name) =>
    oddText.map((text) => wire({ params: { ...draft.params, [name]: text } })),
  )
  const whole = [fc.constant(wire({})), inHeader, inHeader, inQuery, inPath, ...inParams, ...inParams]
  if (draft.body === undefined) return fc.oneof(...whole)

  const oddValue = fc.constantFrom(...ODD_VALUES, ...known.map((text) => JSON.stringify(text)))
  const inField = fc
    .tuple(fc.constantFrom(...marked(draft.body)), oddValue)
    .map(([body, odd]) => wire({ rawBody: JSON.stringify(body).replace(`"${MARK}"`, () => odd) }))
  const inText = damaged(JSON.stringify(draft.body)).map((rawBody) => wire({ rawBody }))
  return fc.oneof({ arbitrary: inField, weight: 12 }, inText, ...whole)
}

/** Requests for one route: valid ones, and ones with one part mangled. */
export function requestsFor(operation: Operation, working: Draft, known: string[]): fc.Arbitrary<WireRequest> {
  return draftsOf(operation, working, known).chain((draft) => manglings(operation, draft, known))
}
