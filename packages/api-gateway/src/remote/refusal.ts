import type { IncomingMessage } from 'node:http'
import { OperatorError } from '@notewarden/platform'
import { INNER_REFUSAL_HEADER } from '@notewarden/platform/inner-tokens'

/** Why a service refused the gateway's own token, if it did. */
export function refusalIn({ headers }: IncomingMessage): OperatorError | undefined {
  const refusal = headers[INNER_REFUSAL_HEADER]
  if (refusal === undefined) return undefined
  return new OperatorError(
    refusal === 'expired'
      ? "A service finds the gateway's tokens expired. Set the clocks of both machines right, or raise AUTH_JWT_TTL."
      : "A service refuses the gateway's tokens. Give every part the same AUTH_JWT_SECRET, and check that AUTH_SERVER_URL, SYNCING_SERVER_JS_URL and FILES_SERVICE_URL each lead to their own service.",
  )
}
