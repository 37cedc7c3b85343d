import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http'
import type { z } from 'zod'
import type { HttpError } from './wire/errors'
import type { ShapeLimits } from './wire/json-shape'
import type { RequestBudget } from './large/request-budget'
import type { Caller, Visit } from './visit'

/**
 * `public`: anyone. `optional`: anyone, and a valid session is passed on. `read`: any session. `write`: a session that
 * is not read-only. `admin`: the admin token. `valet`: the handler checks a valet token.
 * A path with `:ownUuid` must also name the caller.
 */
export type Access = 'public' | 'optional' | 'read' | 'write' | 'admin' | 'valet'

type CallerFor<Rule extends Access> = Rule extends 'read' | 'write'
  ? Caller
  : Rule extends 'optional'
    ? Caller | undefined
    : undefined

/** An answer that is not JSON, and is small or streamed. The request has given up its turn when it is sent. */
export class RawAnswer {
  constructor(readonly send: (response: ServerResponse) => Promise<void> | void) {}
}

export function notModified(headers: Record<string, string>): RawAnswer {
  return new RawAnswer((response) => void response.writeHead(304, headers).end())
}

/** Bytes that the handler has loaded. They are not sent before `notBefore` has settled. */
export class BytesAnswer {
  constructor(
    readonly bytes: Buffer,
    readonly notBefore?: Promise<unknown>,
    readonly head: { status?: number; headers?: Record<string, string> } = {},
  ) {}
}

export interface RouteInput<Rule extends Access, Params, Query, Body> {
  caller: CallerFor<Rule>
  params: Params
  query: Query
  body: Body
  headers: IncomingHttpHeaders
  visit: Visit
  budget: RequestBudget
  /** @deprecated Use `budget`. */
  memory: RequestBudget
  /** The unread body, for a route that declares none. */
  stream: IncomingMessage
}

export interface RouteDeclaration<Rule extends Access, Params, Query, Body, Answer> {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  path: string
  summary: string
  access: Rule
  /** A parameter whose name ends in `Uuid` is checked even when it is left out here. */
  params?: z.ZodType<Params>
  query?: z.ZodType<Query>
  body?: z.ZodType<Body>
  /** Left out for a 204 or a `RawAnswer`. */
  answer?: z.ZodType<Answer>
  /** For the API's description: the media type of a body that the handler reads from `stream`. */
  rawBody?: string
  /** For the API's description: what a route without `answer` sends in place of a 204, and perhaps as a refusal. */
  rawAnswer?: { status: number; type: string; refusalStatus?: number; refusalType?: string }
  /** For the API's description: the meaning of each request header that the handler reads. */
  headers?: Record<string, string>
  /** 64 KiB by default. */
  maxBodyBytes?: number
  /** `SMALL_SHAPE` by default. Of a large body only the keys that `body` names are kept, three levels deep. */
  maxShape?: ShapeLimits
  /** No `{meta, data}` envelope. Routes outside /v1 and /v2 never have one. */
  bare?: boolean
  /** Sends a large answer with gzip to a client that asks. Never for one that holds a secret: its length would tell. */
  compress?: boolean
  /** Takes the body of an HTML form too. */
  form?: boolean
  /** Replaces the 400 for input that does not fit its schema. */
  refuseInput?: (message: string) => HttpError
  /** For a route whose address holds its proof. It runs before the body is read, and refuses by throwing. */
  authorize?(input: { params: NoInfer<Params>; query: NoInfer<Query> }): Promise<unknown>
  handle(input: RouteInput<Rule, Params, Query, Body>): Promise<NoInfer<Answer> | RawAnswer | BytesAnswer>
}

export type Route = RouteDeclaration<Access, unknown, unknown, unknown, unknown>

export function route<Rule extends Access, Params = undefined, Query = undefined, Body = undefined, Answer = void>(
  declaration: RouteDeclaration<Rule, Params, Query, Body, Answer>,
): Route {
  return declaration
}

export function hasEnvelope({ path, bare }: Route): boolean {
  return bare !== true && /^\/v[12]\//.test(path)
}

/** The documented routes do, as the first server's did. */
export function takesForms({ path, form }: Route): boolean {
  return form === true || /^\/(auth|sessions?|items)(\/|$)/.test(path)
}
