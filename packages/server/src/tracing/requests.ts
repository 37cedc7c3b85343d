import { createApp } from '@notewarden/platform/serving'
import { SpanKind, SpanStatusCode, type Span } from '@opentelemetry/api'
import type { Express, Request, Response } from 'express'
import { contextOf, tracer } from './spans'

/** By the route's pattern, because a real path or query can hold a name or a code. */
function finish(span: Span, { method, route }: Request, response: Response): void {
  const pattern = (route as { path?: string } | undefined)?.path
  if (pattern !== undefined) span.updateName(`${method} ${pattern}`).setAttribute('http.route', pattern)
  const requestId = response.getHeader('X-Request-Id')
  if (typeof requestId === 'string') span.setAttribute('notewarden.request_id', requestId)
  if (response.headersSent) span.setAttribute('http.response.status_code', response.statusCode)
  if (response.statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR })
  span.end()
}

export function traceRequests(app: Express, parentOf: (request: Request) => string | undefined): Express {
  return createApp().use((request, response, next) => {
    const options = { kind: SpanKind.SERVER, attributes: { 'http.request.method': request.method } }
    tracer.startActiveSpan(request.method, options, contextOf(parentOf(request)), (span) => {
      response.once('close', () => finish(span, request, response))
      app.router(request, response, next)
    })
  })
}
