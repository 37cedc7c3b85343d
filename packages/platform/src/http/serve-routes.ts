import { ROLE_UUIDS, isUuid } from '@notewarden/protocol'
import { Router, type Request, type Response } from 'express'
import type { z } from 'zod'
import type { Logger } from '../logger'
import type { Settings } from '../settings/declarations'
import { BadRequest, NotFound, Unauthorized } from './wire/errors'
import { RequestReservation } from './large/request-budget'
import { ProcessBudget, SMALL_BYTES } from './large/process-budget'
import { mayBeLarge, readLargeJson } from './large/read-large-json'
import { sendLargeJson } from './large/send-large-json'
import { saysItIsForm } from './wire/form-body'
import { SMALL_BODY_BYTES, readJson } from './wire/read-json'
import { countRequest, newRouteCounts, type RouteCounts } from './request-tally'
import { sendCompressedJson, sendError, sendJson } from './wire/respond'
import { RawAnswer, hasEnvelope, takesForms, type Route } from './route'
import { refuseReadOnly, refuseSession, type Caller, type Visit } from './visit'

export type VisitHandler = (request: Request, response: Response, visit: Visit) => void

function admit({ access }: Route, { identity }: Visit): Caller | undefined {
  if (access === 'public' || access === 'valet') return undefined
  if (access === 'admin') {
    if (identity.kind === 'admin') return undefined
    throw new Unauthorized('Send the admin token as "Authorization: Bearer <token>".', 'invalid-auth')
  }
  if (identity.kind === 'user') return identity.caller
  if (access === 'optional') return undefined
  throw refuseSession(identity.kind === 'nobody' ? identity.refusal : 'invalid')
}

function parseInput(route: Route, source: string, schema: z.ZodType | undefined, input: unknown): unknown {
  const parsed = schema?.safeParse(input)
  if (parsed === undefined || parsed.success) return parsed?.data
  const [issue] = parsed.error.issues
  const message = `${issue?.path.join('.').slice(0, 100) || `The ${source}`}: ${issue?.message}.`
  throw route.refuseInput?.(message) ?? new BadRequest(message)
}

function checkPath(route: Route, params: Request['params'], caller: Caller | undefined): unknown {
  const malformed = Object.keys(params).find((name) => name.endsWith('Uuid') && !isUuid(params[name]))
  if (malformed !== undefined) throw new BadRequest(`The path holds a malformed uuid (${malformed}).`)
  const parsed = parseInput(route, 'path', route.params, params)
  const { ownUuid } = params
  if (typeof ownUuid === 'string' && ownUuid.toLowerCase() !== caller?.userUuid.toLowerCase()) {
    throw new Unauthorized('Operation not allowed.')
  }
  return parsed
}

function readBody(route: Route, request: Request, reservation: RequestReservation): Promise<unknown> {
  const { maxBodyBytes } = route
  const mayBeForm = takesForms(route) && saysItIsForm(request)
  return maxBodyBytes !== undefined && mayBeLarge(request)
    ? readLargeJson(request, maxBodyBytes, reservation, mayBeForm)
    : readJson(request, maxBodyBytes ?? SMALL_BODY_BYTES, mayBeForm)
}

function sendAnswer(
  { compress }: Route,
  response: Response,
  body: unknown,
  reservation: RequestReservation,
): Promise<void> | void {
  const send = (): Promise<void> | void =>
    compress ? sendCompressedJson(response.req, response, body) : sendJson(response, 200, body)
  return reservation.bytes > SMALL_BYTES ? sendLargeJson(response, body, reservation, send) : send()
}

async function serve(
  route: Route,
  request: Request,
  response: Response,
  reservation: RequestReservation,
  settings: Settings,
  logger: Logger,
): Promise<void> {
  const visit = response.locals.visit as Visit
  let wrap: ((data: unknown) => unknown) | undefined
  try {
    const caller = admit(route, visit)
    if (hasEnvelope(route)) {
      const auth = caller && {
        userUuid: caller.userUuid,
        roles: caller.roles.map((name) => ({ uuid: ROLE_UUIDS[name], name })),
      }
      const meta = { auth: auth ?? {}, server: { filesServerUrl: settings.FILES_SERVER_URL ?? visit.publicUrl } }
      wrap = (data) => ({ meta, data })
    }
    if (route.access === 'write' && caller?.readOnly) throw refuseReadOnly()

    const params = checkPath(route, request.params, caller)
    const query = route.query && parseInput(route, 'query', route.query, request.query)
    const json = route.body && (await readBody(route, request, reservation))
    const body = parseInput(route, 'body', route.body, json)
    const { headers } = request
    const budget = reservation
    const answer = await route.handle({
      caller,
      params,
      query,
      body,
      visit,
      budget,
      memory: budget,
      headers,
      stream: request,
    })

    if (answer instanceof RawAnswer) await answer.send(response)
    else if (answer === undefined) response.writeHead(204).end()
    else await sendAnswer(route, response, wrap ? wrap(answer) : answer, reservation)
  } catch (error) {
    sendError(response, error, { logger, requestId: visit.requestId, wrap })
  }
  // The route's pattern, because a real path or query can hold a name or a code.
  if (logger.isLevelEnabled('http')) {
    logger.http(`${route.method} ${route.path} ${response.statusCode}`, { requestId: visit.requestId })
  }
}

export function serveRoutes(
  routes: readonly Route[],
  settings: Settings,
  logger: Logger,
): VisitHandler & { counts: RouteCounts[] } {
  const counts: RouteCounts[] = []
  const processBudget = new ProcessBudget(settings)
  const router = Router({ caseSensitive: true, strict: true })
  for (const route of routes) {
    const method = route.method.toLowerCase() as Lowercase<Route['method']>
    const ofRoute = newRouteCounts(route.method, route.path)
    counts.push(ofRoute)
    router[method](route.path, (request, response) => {
      const began = performance.now()
      const { identity, address } = response.locals.visit as Visit
      const reservation = new RequestReservation(
        processBudget,
        identity.kind === 'user' ? identity.caller.userUuid : address,
      )
      void serve(route, request, response, reservation, settings, logger).then(() => {
        reservation.release()
        countRequest(ofRoute, response.statusCode, (performance.now() - began) / 1000)
      })
    })
  }
  const handle: VisitHandler = (request, response, visit) => {
    response.locals.visit = visit
    router(request, response, (error?: unknown) => {
      sendError(response, error ?? new NotFound('There is no such route.'), { logger, requestId: visit.requestId })
    })
  }
  return Object.assign(handle, { counts })
}
