import { randomUUID } from 'node:crypto'
import {
  BODY_PROBE_HEADER,
  HttpError,
  NOBODY,
  OWN_ADDRESSES_HEADER,
  credentialsOf,
  isBodyProbe,
  sendError,
} from '@notewarden/platform'
import type { Identity, Logger, Settings, ShortLivedState } from '@notewarden/platform'
import { createApp, serveRoutes } from '@notewarden/platform/serving'
import type { Express, Request, Response } from 'express'
import { createAdminCheck } from './admin-check'
import type { Backend } from './backend'
import type { CertificateControl } from './certificates/keeper'
import { certificateFigures, certificateRoutes } from './certificates/routes'
import { allowEveryApp, apiSecurityHeaders } from './headers'
import { SHORT_METRICS_PATH, metricsRoutes } from './metrics/routes'
import { withDescription } from './openapi/routes'
import { gatewayRoutes } from './own-routes'
import { lacksFinalSlash, pageFileFor, sendPageFile } from './pages/pages'
import { adviseInLog } from './proxies/advice'
import { RequestsUnderWay } from './proxies/connection-limits'
import { createOriginReader, ownAddresses } from './proxies/origin'
import { answerProbe } from './proxies/probe'
import { Spellings, basePathOf } from './proxies/spelling'
import { serviceFor } from './routing'

export interface GatewayContext {
  settings: Settings
  logger: Logger
  shortLived: ShortLivedState
  adminToken: string
  /** With TLS=acme or TLS=local. */
  certificates?: CertificateControl
}

export function createGateway(context: GatewayContext, backend: Backend): Express {
  const { settings, logger, shortLived, adminToken, certificates } = context
  const basePath = basePathOf(settings.PUBLIC_URL)
  const spellings = new Spellings(settings)
  const readOrigin = createOriginReader(settings, adviseInLog(logger))
  // doctor's made-up headers are no reason for advice.
  const readProbeOrigin = createOriginReader(settings)
  const underWay = new RequestsUnderWay(settings)
  const isQuiet = (userUuid: string): boolean => underWay.isQuiet(userUuid)
  const checkAdmin = createAdminCheck(adminToken, shortLived, settings, logger)
  const metrics = metricsRoutes(
    backend,
    () => serveOwn.counts,
    () => certificateFigures(certificates),
  )
  const ownRoutes = withDescription(backend, [
    ...gatewayRoutes(backend),
    ...certificateRoutes(settings, certificates),
    ...metrics,
  ])
  const ownPaths = new Set(ownRoutes.map(({ path }) => path))
  const serveOwn = serveRoutes(ownRoutes, settings, logger)

  async function identify({ path, headers }: Request, address: string, requestId: string): Promise<Identity> {
    const credentials = credentialsOf(headers)
    if (credentials === undefined) return NOBODY
    return path.startsWith('/admin/') || path === SHORT_METRICS_PATH
      ? checkAdmin(credentials.authorization, address)
      : backend.identify(credentials, requestId, { service: serviceFor(path), isQuiet })
  }

  async function dispatch(request: Request, response: Response): Promise<void> {
    const requestId = randomUUID()
    response.setHeader('X-Request-Id', requestId)
    try {
      if (isBodyProbe(adminToken, request.headers[BODY_PROBE_HEADER])) {
        await answerProbe(request, response, readProbeOrigin(request))
        return
      }
      if (lacksFinalSlash(request, basePath, settings)) {
        response.redirect(`${basePath}/`)
        return
      }
      const spelling = spellings.read(request)
      if ('redirect' in spelling) {
        response.setHeader('Location', spelling.redirect)
        throw new HttpError(308, 'This route is spelled without the extra slash. Follow the Location header.')
      }
      request.url = spelling.url
      const origin = readOrigin(request)
      const { address, publicUrl } = origin
      if (request.url.startsWith('/extensions/')) {
        request.headers[OWN_ADDRESSES_HEADER] = ownAddresses(request, origin).join(' ')
      }
      underWay.countAddress(address, response)
      const pageFile = pageFileFor(request, settings)
      const identity = pageFile === undefined ? await identify(request, address, requestId) : NOBODY
      underWay.countCaller(identity, address, response)
      if (pageFile !== undefined) {
        await sendPageFile(pageFile, request, response, publicUrl)
        return
      }
      const serve = ownPaths.has(request.path) ? serveOwn : backend.services[serviceFor(request.path)]
      serve(request, response, { requestId, address, publicUrl, identity })
    } catch (error) {
      sendError(response, error, { logger, requestId })
    }
  }

  return createApp()
    .use(allowEveryApp(), ...apiSecurityHeaders())
    .use((request, response) => void dispatch(request, response))
}
