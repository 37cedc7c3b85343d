import { OperatorError, errorMessage } from '../operator-error'

/** The mail server will never take this message, or anything for this recipient. */
export class MailRefused extends Error {
  constructor(
    readonly what: 'recipient' | 'message',
    reply: string,
  ) {
    super(`The mail server refused the ${what} for good: ${reply}`)
  }
}

/** It waits until the operator has mended a setting, here or at the mail server. */
export class MailNeedsOperator extends OperatorError {}

interface SmtpError {
  code?: string
  responseCode?: number
  command?: string
}

const FIX_SENDER = 'set EMAIL_FROM to an address that this mail server lets you send from'
const SEE_RULES = "see the mail server's rules for this account"
const FIX_SIGN_IN = 'check the user and the password in SMTP_URL, which some providers want as an app password'

/** Many servers hold back what they think of the sender until the recipient or the message has come. RFC 3463 has the codes. */
const MENDABLE_REPLIES: [RegExp, string][] = [
  [/STARTTLS|encryption required|\b5\.7\.1[01]\b/i, 'use smtps://, or remove ignoreTLS from SMTP_URL'],
  [/sender|send ?as|\bfrom\b.*(address|domain|header)|not verified|unverified|\b5\.1\.[78]\b/i, FIX_SENDER],
  [/\b(SPF|DKIM|DMARC)\b/i, `${FIX_SENDER}, and check that domain's DNS records`],
  [/\b(helo|ehlo)\b/i, "add ?name=HOST to SMTP_URL, with this machine's full name"],
  [/authenticat|\b53[0458]\b/i, FIX_SIGN_IN],
  [
    /\brelay|rcpthosts|client host/i,
    'put a user and a password in SMTP_URL, or let the mail server relay for this machine',
  ],
  [
    /\b5\.(7\.\d+|3\.[0-25]|4\.5)\b|limit|quota|exceeded|credit|block|blacklist|denied|authori[sz]|paused|suspended|only send|polic/i,
    SEE_RULES,
  ],
]

/** No such mailbox or domain, a disabled or full mailbox, or a message that is too large. */
const FINAL_REPLY =
  /\b5\.(1\.(1|2|3|6|10)|2\.[123]|3\.4)\b|\bsize\b|too (large|big)|mailbox|(unknown|no such) user|user unknown/i

const BLAMES_US = /sender (address|verif)|not verified|relay(ing)? (access |not )?(denied|permitted)|\b5\.7\.\d/i
const TOO_LARGE = 552

const CONNECTION_REMEDIES: [RegExp, string][] = [
  [/wrong version number|packet length/i, 'that port does not begin with TLS, so write smtp:// in SMTP_URL'],
  [/certificate has expired|not yet valid/i, "renew the mail server's certificate, or check the clock"],
  [
    /self.signed|unable to (get|verify)|altnames|does not match/i,
    'set SMTP_TLS_CA_FILE to a copy of its certificate or authority, or add ?tls.rejectUnauthorized=false to SMTP_URL',
  ],
]

function remedyFor({ code, responseCode = 0, command }: SmtpError, reply: string): string | undefined {
  if (code === 'EAUTH' && responseCode >= 500) return FIX_SIGN_IN
  if (responseCode === 0) return CONNECTION_REMEDIES.find(([pattern]) => pattern.test(reply))?.[1]
  if (responseCode < 500 || responseCode === TOO_LARGE) return undefined
  const [, remedy] = MENDABLE_REPLIES.find(([pattern]) => pattern.test(reply)) ?? []
  if (command === 'MAIL FROM') return remedy ?? FIX_SENDER
  if (FINAL_REPLY.test(reply) && !BLAMES_US.test(reply)) return undefined
  // An unknown recipient is a 550, 551 or 553.
  return remedy ?? (responseCode === 554 && command === 'RCPT TO' ? SEE_RULES : undefined)
}

export function explainMailError(error: unknown, recipient?: string): Error {
  if (error instanceof OperatorError) return error
  const smtpError = error as SmtpError
  const { responseCode = 0, command } = smtpError
  // Replies quote the address, and this text goes into the log.
  const said = (error as { reason?: string }).reason ?? errorMessage(error)
  const reply = recipient === undefined ? said : said.replace(/\S+@\S+/g, (word) => hide(word, recipient))
  const remedy = remedyFor(smtpError, reply.replace(/\S+@\S+/g, ''))
  if (remedy !== undefined) return new MailNeedsOperator(`The mail server cannot be used (${reply}): ${remedy}.`)
  if (responseCode >= 500 && command === 'RCPT TO') return new MailRefused('recipient', reply)
  if (responseCode >= 500 && (command === 'DATA' || command === 'MAIL FROM')) return new MailRefused('message', reply)
  const hint = /Greeting never received/.test(reply)
    ? 'a port that begins with TLS, such as 465, needs smtps://'
    : undefined
  return new OperatorError(
    `The mail server did not take a message (${reply}): ${hint ?? 'if this lasts, check the host and the port in SMTP_URL'}.`,
  )
}

function hide(word: string, recipient: string): string {
  return word.toLowerCase().includes(recipient.toLowerCase()) ? 'the recipient' : word
}
