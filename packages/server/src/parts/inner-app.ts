import type { Auth } from '@notewarden/auth'
import {
  NOBODY,
  NotFound,
  Unauthorized,
  Unavailable,
  credentialsOf,
  fingerprintsOf,
  pingDatabase,
  readProcess,
  sendError,
  sendJson,
  sendText,
  type Context,
  type Identity,
  type Service,
} from '@notewarden/platform'
import {
  INNER_REFUSAL_HEADER,
  INNER_TOKEN_HEADER,
  InnerTokens,
  type Arrival,
  type Asking,
} from '@notewarden/platform/inner-tokens'
import { createApp, serveRoutes } from '@notewarden/platform/serving'
import type { Express, Request, Response } from 'express'
import { createSessionCheck } from '../wiring/session-check'

/** A service behind a gateway. Without the gateway's token it answers nothing but its health check. */
export function createInnerApp(context: Context, service: Service | Auth): Express {
  const { settings, secrets, logger, database, shortLived } = context
  const tokens = new InnerTokens(secrets.AUTH_JWT_SECRET, settings.AUTH_JWT_TTL)
  const serveVisit = serveRoutes(service.routes, settings, logger)
  const checkSession = createSessionCheck(context)

  async function identify({ headers }: Request): Promise<Identity> {
    const credentials = credentialsOf(headers)
    return credentials === undefined ? NOBODY : checkSession(credentials)
  }

  async function receive(request: Request, response: Response, arrival: Arrival): Promise<void> {
    const { requestId, address, publicUrl, isAdmin } = arrival
    try {
      const identity: Identity = isAdmin ? { kind: 'admin' } : await identify(request)
      serveVisit(request, response, { requestId, address, publicUrl, identity })
    } catch (error) {
      sendError(response, error, { logger, requestId })
    }
  }

  async function answerHealth(response: Response): Promise<void> {
    await Promise.all([pingDatabase(database), shortLived.ping()]).catch((error: unknown) => {
      throw error instanceof Unavailable ? error : new Unavailable('The service is not healthy.', error)
    })
    sendText(response, 200, 'text/plain', 'OK')
  }

  async function answerTo({ question, about = [] }: Asking, request: Request): Promise<unknown> {
    if (question === 'routes') {
      const { describeInSlices } = await import('@notewarden/platform/describe-routes')
      return describeInSlices(service.routes)
    }
    if (question === 'reading') return readProcess(serveVisit.counts)
    if (question === 'figures') return (await import('../wiring/figures')).readFigures(context)
    if (question === 'fingerprints') return fingerprintsOf(secrets)
    if (question === 'identity') return identify(request)
    if (question === 'socket-ticket' && 'sockets' in service) return service.sockets.redeemTicket(about[0] ?? '')
    if (question === 'open-sessions' && 'sockets' in service) return service.sockets.stillOpen(about)
    if ('gatewayRecords' in service) {
      const [name = '', version, text = ''] = about
      if (question === 'read-record') return service.gatewayRecords.read(name)
      if (question === 'write-record') return service.gatewayRecords.write(name, Number(version), text)
    }
    throw new NotFound('This service does not answer that.')
  }

  return createApp().use((request, response) => {
    const token = request.headers[INNER_TOKEN_HEADER]?.toString()
    if (token === undefined && request.path === '/healthcheck') {
      answerHealth(response).catch((error: unknown) => sendError(response, error, { logger }))
      return
    }

    const claims = tokens.verify(service.name, token ?? '')
    if (typeof claims === 'string') {
      response.setHeader(INNER_REFUSAL_HEADER, claims)
      sendError(response, new Unauthorized('This is an inner service. Use the address of the gateway.'), {
        logger,
      })
      return
    }
    if ('visit' in claims) {
      void receive(request, response, claims.visit)
      return
    }
    answerTo(claims, request).then(
      (answer) => sendJson(response, 200, answer),
      (error: unknown) => sendError(response, error, { logger, requestId: request.get('x-request-id') }),
    )
  })
}
