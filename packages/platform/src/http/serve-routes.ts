import { ROLE_UUIDS, isUuid } from '@notewarden/protocol'
import { Router, type Request, type Response } from 'express'
import type { Logger } from '../logger'
import type { Settings } from '../settings/declarations'
import { networkOf } from '../short-lived/limits'
import { BadRequest, NotFound, Unauthorized } from './wire/errors'
import { RequestReservation } from './large/request-budget'
import { ProcessBudget } from './large/process-budget'
import { sendJsonAnswer, sendSpooled } from './large/send-answer'
import { readBody, validate } from './read-input'
import { countRequest, newRouteCounts, type RouteCounts } from './request-tally'
import { piecesOf } from './wire/parse-body'
import { sendCompressedJsonText, sendError, sendText } from './wire/respond'
import { BytesAnswer, RawAnswer, hasEnvelope, type Route } from './route'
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

function checkPath(route: Route, params: Request['params'], caller: Caller | undefined): unknown {
  const malformed = Object.keys(params).find((name) => name.endsWith('Uuid') && !isUuid(params[name]))
  if (malformed !== undefined) throw new BadRequest(`The path holds a malformed uuid (${malformed}).`)
  const parsed = route.params && validate(route, 'path', route.params, params)
  const { ownUuid } = params
  if (typeof ownUuid === 'string' && ownUuid.toLowerCase() !== caller?.userUuid.toLowerCase()) {
    throw new Unauthorized('Operation not allowed.')
  }
  return parsed
}

/** Without a session, each route has its own line: slow sign-ins from an office must not hold up its downloads. */
function reserve(processBudget: ProcessBudget, { path }: Route, { identity, address }: Visit): RequestReservation {
  if (identity.kind === 'user') return new RequestReservation(processBudget, identity.caller.userUuid)
  const network = networkOf(address)
  return new RequestReservation(processBudget, network, `${network} ${identity.kind} ${path}`)
}

async function sendAnswer(
  route: Route,
  response: Response,
  answer: unknown,
  reservation: RequestReservation,
  wrap?: (data: unknown) => unknown,
): Promise<void> {
  if (answer === undefined) response.writeHead(204).end()
  else if (answer instanceof RawAnswer) {
    reservation.release()
    await answer.send(response)
  } else if (answer instanceof BytesAnswer) {
    const { status = 200, headers = {} } = answer.head
    const type = headers['Content-Type'] ?? 'application/octet-stream'
    response.status(status).set(headers)
    await sendSpooled(response, type, () => piecesOf(answer.bytes), reservation, answer.notBefore)
  } else {
    const sendAtOnce = (text: string | Buffer): Promise<void> | void =>
      route.compress
        ? sendCompressedJsonText(response.req, response, text)
        : sendText(response, 200, 'application/json', text)
    await sendJsonAnswer(response, wrap ? wrap(answer) : answer, reservation, sendAtOnce, route.compress === true)
  }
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
    const query = route.query && validate(route, 'query', route.query, request.query)
    if (route.authorize) await route.authorize({ params, query })
    const body = route.body && (await readBody(route, route.body, request, reservation))
    // A handler that reads the body itself waits for its client, and has to limit how many do.
    if (route.rawBody === undefined) await reservation.beginWork()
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
    await sendAnswer(route, response, answer, reservation, wrap)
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
      const reservation = reserve(processBudget, route, response.locals.visit as Visit)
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
