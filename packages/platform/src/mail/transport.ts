import { checkServerIdentity, type ConnectionOptions, type PeerCertificate } from 'node:tls'
import { createTransport } from 'nodemailer'
import { isLoopbackHost } from '../loopback'
import { OperatorError } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { readPem } from '../tls-files'

const TIMEOUT = { dnsTimeout: 10_000, connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 120_000 }

/** A relay's own certificate seldom has the right name. One that the operator has given us needs none. */
function trusting(pem: string): ConnectionOptions {
  const isGiven = ({ raw }: PeerCertificate): boolean => pem.replace(/\s/g, '').includes(raw.toString('base64'))
  return {
    ca: pem,
    checkServerIdentity: (host, shown) => (isGiven(shown) ? undefined : checkServerIdentity(host, shown)),
  }
}

/**
 * A check of the certificate adds nothing on this machine. Nor where we have no password to lose and would send the
 * mail without TLS too, which is how mail servers treat each other.
 */
export function needsCheckedCertificate({ protocol, hostname, password, searchParams }: URL): boolean {
  if (isLoopbackHost(hostname)) return false
  return (
    protocol === 'smtps:' ||
    password !== '' ||
    [...searchParams.keys()].some((key) => /^(requireTLS|secure|auth)/.test(key))
  )
}

/** The options in SMTP_URL win. */
export function openTransport(settings: Settings): ReturnType<typeof createTransport> {
  const url = settings.SMTP_URL
  if (url === undefined) throw new OperatorError('No mail server is set. Set SMTP_URL.')
  const pem = readPem(settings, 'SMTP_TLS_CA_FILE')
  const tls = pem === undefined ? { rejectUnauthorized: needsCheckedCertificate(new URL(url)) } : trusting(pem)
  return createTransport({ url, tls, ...TIMEOUT })
}
