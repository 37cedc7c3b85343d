// An extension is someone else's code on our origin. Each of its files is served under this policy.
import { BadRequest } from '@notewarden/platform'
import { ANY_HOST } from '@notewarden/protocol'
import { quoted } from './facts'

/** Never `allow-same-origin`, with which a page that is opened by itself could read the notes app's storage. */
const SANDBOX = 'sandbox allow-scripts allow-modals allow-forms allow-downloads'
const OWN_MAKING = "'unsafe-inline' 'unsafe-eval' blob: data:"
/** A policy cannot name an IPv6 address, or a host with an underscore. */
const NAMEABLE = /^[a-z\d.-]+(:\d+)?(\/[\w.~%-]+)*$/i
const ALLOWED_HOST = /^((?:https?|wss?):\/\/)?(\*\.)?[a-z\d]([a-z\d.-]{0,251}[a-z\d])?(:\d{1,5})?$/

/** With its scheme, which is HTTPS unless another is typed. */
export function toAllowedHost(typed: string): string {
  const host = typed.trim().toLowerCase().replace(/\/$/, '')
  if (host === ANY_HOST) return host
  if (ALLOWED_HOST.test(host)) return host.includes('://') ? host : `https://${host}`
  throw new BadRequest(`${quoted(typed)} is no host. Give one such as cdn.example.com, without a path, or * for any.`)
}

/** Not `'self'` where that can be avoided: it would let an editor save a note into a stranger's account here. */
function sourcesAt(ownAddresses: readonly string[], path: string): string {
  const sources = ownAddresses.map((address) => (NAMEABLE.test(address) ? address + path : "'self'"))
  return [...new Set(sources)].join(' ')
}

export function policyFor(
  identifier: string,
  allowedHosts: readonly string[],
  ownAddresses: readonly string[],
): string {
  const allowed = allowedHosts.join(' ')
  const usual = `${sourcesAt(ownAddresses, `/extensions/${identifier}/`)} ${OWN_MAKING} ${allowed}`
  // The official apps hand an editor the addresses of their themes.
  const withThemes = `${sourcesAt(ownAddresses, '/extensions/')} ${OWN_MAKING} ${allowed}`
  return [
    allowedHosts.includes(ANY_HOST) ? `${SANDBOX} allow-popups allow-popups-to-escape-sandbox` : SANDBOX,
    `default-src ${usual}`,
    ...['style-src', 'font-src'].map((directive) => `${directive} ${withThemes}`),
    `form-action ${allowed || "'none'"}`,
  ]
    .map((directive) => directive.trim())
    .join('; ')
}
