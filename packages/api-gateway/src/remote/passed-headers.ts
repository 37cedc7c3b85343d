import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http'
import { STOPPING_HEADER } from '@notewarden/platform/serving'
import { placeInTrace } from '@notewarden/platform/tracing'

const HOP_BY_HOP = /^(connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade)$/

// The gateway has acted on these, or is the only one who may say them.
const ENDS_AT_GATEWAY = /^(host|expect|forwarded|x-forwarded-.*|x-real-ip|x-request-id|x-auth-.*|traceparent)$/

export function answerHeaders(headers: IncomingHttpHeaders): OutgoingHttpHeaders {
  const passed: OutgoingHttpHeaders = {}
  for (const name in headers) if (!HOP_BY_HOP.test(name) && name !== STOPPING_HEADER) passed[name] = headers[name]
  return passed
}

export function traceHeaders(): OutgoingHttpHeaders {
  const place = placeInTrace()
  return place === undefined ? {} : { traceparent: place.traceparent }
}

export function requestHeaders(headers: IncomingHttpHeaders): OutgoingHttpHeaders {
  const named = headers.connection?.toLowerCase().split(/\s*,\s*/) ?? []
  const passed = traceHeaders()
  for (const name in headers) {
    if (!HOP_BY_HOP.test(name) && !ENDS_AT_GATEWAY.test(name) && !named.includes(name)) passed[name] = headers[name]
  }
  // Whatever the method and the Connection header: a body that is not framed would be read as the next request.
  if (headers['transfer-encoding'] !== undefined) passed['transfer-encoding'] = 'chunked'
  else if (headers['content-length'] !== undefined) passed['content-length'] = headers['content-length']
  return passed
}
