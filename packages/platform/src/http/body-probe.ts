import { createHmac, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'

/**
 * `doctor` learns what a proxy lets through by having the gateway count a large body. Strangers may not send those, so
 * it shows a short-lived proof that it knows the admin token. The token itself never travels to the address.
 */
export const BODY_PROBE_HEADER = 'x-notewarden-probe'

/** Beside the proof, asks for an `Echo` with this status. */
export const ECHO_HEADER = 'x-notewarden-echo'

/** A request as it reached the gateway. */
export interface Echo {
  receivedBytes: number
  method: string
  url: string
  headers: IncomingHttpHeaders
  /** The other end of the connection, and the visitor that the gateway took it for. */
  peer: string
  address: string
  isProxied: boolean
  isTrusted: boolean
  publicUrl: string
}

const PROOF_LIFE_MILLISECONDS = 15 * 60_000

export function signBodyProbe(adminToken: string, time: number = Date.now()): string {
  return `${time}.${createHmac('sha256', adminToken).update(`body probe at ${time}`).digest('hex')}`
}

export function isBodyProbe(adminToken: string, header: string | string[] | undefined): boolean {
  if (typeof header !== 'string') return false
  const time = parseInt(header, 10)
  const shown = Buffer.from(header)
  const expected = Buffer.from(signBodyProbe(adminToken, time))
  const isFresh = Math.abs(Date.now() - time) < PROOF_LIFE_MILLISECONDS
  return isFresh && shown.length === expected.length && timingSafeEqual(shown, expected)
}
