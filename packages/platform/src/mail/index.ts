// An entry point of its own, so that nodemailer is loaded only where mail is sent.
import { createTransport } from 'nodemailer'
import { OperatorError, errorMessage } from '../operator-error'
import type { Settings } from '../settings/declarations'
import { isMailAddress } from './address'

const TIMEOUT = { dnsTimeout: 10_000, connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 120_000 }

export interface Mail {
  to: string
  subject: string
  text: string
  attachment?: { filename: string; content: string }
}

/** The mail server will never take this message, or anything for this recipient. */
export class MailRefused extends Error {
  constructor(
    readonly what: 'recipient' | 'message',
    reply: string,
  ) {
    super(`The mail server refused the ${what} for good: ${reply}`)
  }
}

function openTransport({ SMTP_URL }: Settings): ReturnType<typeof createTransport> {
  if (SMTP_URL === undefined) throw new OperatorError('No mail server is set. Set SMTP_URL.')
  return createTransport({ url: SMTP_URL, ...TIMEOUT })
}

function senderOf({ EMAIL_FROM, SMTP_URL = '', PUBLIC_URL = '' }: Settings): string {
  const user = decodeURIComponent(URL.parse(SMTP_URL)?.username ?? '')
  const atOwnHost = `notewarden@${URL.parse(PUBLIC_URL)?.hostname}`
  return EMAIL_FROM ?? `Notewarden <${[user, atOwnHost].find(isMailAddress) ?? 'notewarden@localhost'}>`
}

/** A refused password or sender is not final: the operator can put it right. */
function explain(error: unknown, recipient: string): Error {
  const { responseCode = 0, command } = error as { responseCode?: number; command?: string }
  // Replies quote the address, and this text goes into the log.
  const reply = errorMessage(error).replaceAll(recipient, 'the recipient')
  const needsSignIn = responseCode === 530
  if (responseCode >= 500 && !needsSignIn && command === 'RCPT TO') return new MailRefused('recipient', reply)
  if (responseCode >= 500 && command === 'DATA') return new MailRefused('message', reply)
  return new Error(`The mail server did not take a message: ${reply}`)
}

export async function sendMail(settings: Settings, { to, subject, text, attachment }: Mail): Promise<void> {
  if (!isMailAddress(to)) throw new MailRefused('recipient', 'it is not one plain address')
  const transport = openTransport(settings)
  try {
    await transport.sendMail({
      from: senderOf(settings),
      to: { name: '', address: to },
      subject,
      text,
      headers: { 'Auto-Submitted': 'auto-generated' },
      attachments: attachment && [{ ...attachment, contentType: 'application/json' }],
    })
  } catch (error) {
    throw explain(error, to)
  } finally {
    transport.close()
  }
}

/** Connects and signs in, and sends nothing. Rejects with an `OperatorError`. */
export async function verifyMail(settings: Settings): Promise<void> {
  const transport = openTransport(settings)
  try {
    await transport.verify()
  } catch (error) {
    throw new OperatorError(
      `The mail server cannot be used (${errorMessage(error)}). Check the host, port, user and password in SMTP_URL.`,
    )
  } finally {
    transport.close()
  }
}
