import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import type { ParsedMail } from 'mailparser'
import { LOOPBACK } from './processes'
import { cleanUpLater } from './scratch'

export type ReceivedMail = ParsedMail & { recipients: string[] }

/** A status with which to refuse, or nothing to accept. */
type Verdict = number | undefined | Promise<number | undefined>

function refusal(responseCode: number | undefined): Error | undefined {
  return responseCode === undefined ? undefined : Object.assign(new Error('Refused'), { responseCode })
}

/** A real SMTP server on loopback, which demands a password. It ends with the test file. */
export class Mailbox {
  url = ''
  readonly received: ReceivedMail[] = []
  judgeRecipient: (address: string) => Verdict = () => undefined
  judgeMessage: (mail: ReceivedMail) => Verdict = () => undefined

  async start(): Promise<void> {
    const [{ SMTPServer }, { simpleParser }] = await Promise.all([import('smtp-server'), import('mailparser')])
    const smtp = new SMTPServer({
      disabledCommands: ['STARTTLS'],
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
