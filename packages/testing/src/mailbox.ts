import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import type { ParsedMail } from 'mailparser'
import type { TestCertificate } from './certificates'
import { LOOPBACK } from './processes'
import { cleanUpLater } from './scratch'

export type ReceivedMail = ParsedMail & { recipients: string[] }

/** A status or a whole reply with which to refuse, or nothing to accept. */
type Reply = number | string | undefined
type Verdict = Reply | Promise<Reply>

function refusal(reply: Reply): Error | undefined {
  if (reply === undefined) return undefined
  return Object.assign(new Error(String(reply).slice(4) || 'Refused'), { responseCode: parseInt(String(reply), 10) })
}

/** A real SMTP server on loopback, which demands a password. It ends with the test file. */
export class Mailbox {
  url = ''
  readonly received: ReceivedMail[] = []
  judgeRecipient: (address: string) => Verdict = () => undefined
  judgeMessage: (mail: ReceivedMail) => Verdict = () => undefined

  /** With a certificate, it offers STARTTLS. */
  async start(certificate?: TestCertificate): Promise<void> {
    const [{ SMTPServer }, { simpleParser }] = await Promise.all([import('smtp-server'), import('mailparser')])
    const smtp = new SMTPServer({
      ...(certificate === undefined
        ? { disabledCommands: ['STARTTLS'] }
        : { cert: certificate.pem, key: readFileSync(certificate.keyFile) }),
      allowInsecureAuth: true,
      disableReverseLookup: true,
      closeTimeout: 1,
      onAuth: ({ username, password }, _session, done) =>
        password === 'p@ss' ? done(null, { user: username }) : done(new Error('Wrong password')),
      onRcptTo: ({ address }, _session, done) =>
        void Promise.resolve(this.judgeRecipient(address)).then((status) => done(refusal(status))),
      onData: (stream, { envelope }, done) =>
        void simpleParser(stream).then(async (parsed) => {
          const mail = { ...parsed, recipients: envelope.rcptTo.map(({ address }) => address) }
          const status = await this.judgeMessage(mail)
          if (status === undefined) this.received.push(mail)
          done(refusal(status))
        }, done),
    })
    // A server under test is killed in the middle of a message.
    smtp.on('error', () => undefined)
    await once(smtp.listen(0, LOOPBACK), 'listening')
    cleanUpLater(() => new Promise<void>((resolve) => smtp.close(resolve)))
    this.url = `smtp://notes%40example.com:p%40ss@${LOOPBACK}:${(smtp.server.address() as AddressInfo).port}`
  }

  for(address: string): ReceivedMail[] {
    return this.received.filter(({ recipients }) => recipients.includes(address))
  }
}
