import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Mailbox, aCertificate, anAuthority, eventually, scratchFolder, startServer } from '@notewarden/testing'
import { MailNeedsOperator, MailRefused, sendMail } from '.'
import { loadSettings } from '../settings/load-settings'
import { needsCheckedCertificate } from './transport'

const MAIL = { to: 'pat@example.com', subject: 'A subject', text: 'A text' }
const mailbox = new Mailbox()
// For another name, as a fresh Postfix has it.
const certificate = anAuthority()

beforeAll(() => mailbox.start(certificate))
afterEach(() => void (mailbox.judgeRecipient = mailbox.judgeMessage = () => undefined))

function send(environment = {}, file = '') {
  const home = scratchFolder()
  writeFileSync(join(home, '.env'), file)
  return sendMail(loadSettings({ home, environment: { SMTP_URL: mailbox.url, ...environment } }).settings, MAIL)
}

it('takes a self-signed certificate on this machine, or when it is given', async () => {
  await send()
  const strict = { SMTP_URL: `${mailbox.url}?tls.rejectUnauthorized=true` }
  await expect(send(strict)).rejects.toThrow(/self.signed.*SMTP_TLS_CA_FILE/)
  await expect(send({ SMTP_TLS_CA_FILE: aCertificate().certFile })).rejects.toThrow(MailNeedsOperator)
  await send({ ...strict, SMTP_TLS_CA_FILE: certificate.certFile })
  expect(mailbox.for(MAIL.to)).toHaveLength(2)
})

it.each([
  ['smtp://relay.lan', false],
  ['smtp://user:secret@localhost', false],
  ['smtp://user:secret@relay.lan', true],
  ['smtp://relay.lan?requireTLS=true', true],
  ['smtps://relay.lan', true],
])('checks the certificate of %s: %s', (url, isChecked) => {
  expect(needsCheckedCertificate(new URL(url))).toBe(isChecked)
})

it.each([
  ['Doe, Pat <notes@example.com>', 'Doe, Pat'],
  ['Notes: home (2) <notes@example.com>', 'Notes: home (2)'],
  ['other@example.com; <notes@example.com>', 'other@example.com;'],
  ['"Zoë \\"Z\\" <3" <notes@example.com> # ours', 'Zoë "Z" <3'],
])('keeps the name in EMAIL_FROM=%s a name', async (written, name) => {
  await send({}, `EMAIL_FROM=${written}`)
  expect(mailbox.received.at(-1).from.value).toEqual([{ name, address: 'notes@example.com' }])
})

it.each([
  ['judgeRecipient', '553 5.7.1 <notes@example.com>: Sender address rejected: not owned by user', /EMAIL_FROM/],
  ['judgeRecipient', '554 5.7.1 <pat@example.com>: Relay access denied', /relay for this machine/],
  ['judgeRecipient', '504 5.5.2 <pi>: Helo command rejected: need fully-qualified hostname', /name=HOST/],
  ['judgeRecipient', '550 Sender verify failed', /EMAIL_FROM/],
  ['judgeMessage', '554 Message rejected: Email address is not verified.', /EMAIL_FROM/],
  ['judgeMessage', '550 5.4.5 Daily user sending limit exceeded.', /rules for this account/],
  [
    'judgeRecipient',
    '550 5.1.1 <pat@example.com>: Recipient address rejected: User unknown in relay recipient table',
    null,
  ],
  ['judgeMessage', '554 Transaction failed: Sending paused for this account', /rules for this account/],
  ['judgeRecipient', '550 Maximum credits exceeded', /rules for this account/],
  ['judgeRecipient', "553 sorry, that domain isn't in my list of allowed rcpthosts", /relay for this machine/],
  [
    'judgeRecipient',
    '550 Mailbox unavailable. The server response was: 5.7.1 Unable to relay',
    /relay for this machine/,
  ],
  ['judgeRecipient', '550 Mailbox quota exceeded', null],
  ['judgeMessage', '552 5.3.4 Message size exceeds fixed limit', null],
])('knows who can mend %s %s', async (step, reply, remedy) => {
  mailbox[step] = () => reply
  const error = await send().catch((thrown) => thrown)
  expect(error).toBeInstanceOf(remedy === null ? MailRefused : MailNeedsOperator)
  expect(error.message).toMatch(remedy ?? /for good/)
  expect(error.message).not.toContain(MAIL.to)
})

it('keeps a mail whose sender is refused, shows it, and sends it once that is mended', async () => {
  const server = await startServer({ SMTP_URL: mailbox.url })
  mailbox.judgeRecipient = () => '553 5.7.1 Sender address rejected'
  const failures = async () => (await server.admin('GET', '/admin/api/failed-events')).data.events
  await server.signIn(await server.register({ email: 'waiting@example.com' }))
  await eventually(async () =>
    expect(await failures()).toMatchObject([{ error: expect.stringContaining('EMAIL_FROM') }]),
  )
  const refused = await server.command(['doctor', '--mail-to', 'pat@example.com'])
  expect(refused.stdout).toMatch(/FAIL +Mail +1 mail waits.*EMAIL_FROM[^]*FAIL +Mail +The mail server cannot be used/)

  await server.stop()
  await server.query('UPDATE outbox SET due_at = due_at + 3600000000, claimed_by = NULL WHERE failures > 0')
  mailbox.judgeRecipient = () => undefined
  await server.restart()
  await eventually(() => expect(mailbox.for('waiting@example.com')).toHaveLength(1))
  expect((await server.command(['doctor', '--mail-to', 'Doe, Pat <test@example.com>'])).stdout).toMatch(
    /ok +Mail.*took a test mail/,
  )
  expect(mailbox.for('test@example.com')[0].to.value).toEqual([{ name: 'Doe, Pat', address: 'test@example.com' }])
})
