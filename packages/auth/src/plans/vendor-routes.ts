import { BadRequest, route, type Route } from '@notewarden/platform'

const NO_BILLING = "This server sells nothing and has no billing. Ask the server's operator about your plan."
const NO_OFFLINE_CODES = 'This server neither issues nor checks offline subscription codes.'

/** A 400, because the apps answer a 401 by asking for the password, and replace the message of a 403. */
function refused(method: Route['method'], path: string, access: Route['access'], message: string): Route {
  return route({
    method,
    path,
    summary: `Always 400: ${message}`,
    access,
    rawAnswer: { status: 400, type: 'application/json' },
    handle: () => Promise.reject(new BadRequest(message)),
  })
}

/** What only the apps' vendor can offer. */
export function vendorRoutes(): Route[] {
  return [
    refused('POST', '/v1/subscription-tokens', 'write', NO_BILLING),
    refused('POST', '/v1/users/:ownUuid/requests', 'write', NO_BILLING),
    refused('POST', '/v1/subscriptions/apple_iap_confirm', 'public', NO_BILLING),
    refused('GET', '/v2/subscriptions', 'public', NO_BILLING),
    refused('GET', '/v1/offline/features', 'public', NO_OFFLINE_CODES),
    refused('POST', '/v1/offline/subscription-tokens', 'public', NO_OFFLINE_CODES),
  ]
}
