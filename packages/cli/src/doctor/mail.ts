import { MAIL_LANES } from '@notewarden/domain-events'
import { isMailAddress, type Reader, type Settings } from '@notewarden/platform'
import { fail, ok, type Finding } from './findings'

async function sendTestMail(settings: Settings, recipient: string): Promise<Finding> {
  const { parseMailbox, sendMail } = await import('@notewarden/platform/mail')
  const { name, address } = parseMailbox(recipient)
  if (!isMailAddress(address)) return fail('--mail-to needs one address, such as you@example.com.')
  const text = `This is the test that "doctor" was asked for. Mail from ${settings.PUBLIC_URL ?? 'your notes server'} arrives.\n`
  await sendMail(settings, { to: address, toName: name, subject: 'A test from Notewarden', text })
  return ok(`The mail server took a test mail for ${address}. If it does not arrive, look among the spam.`)
}

export async function checkMail(settings: Settings, mailTo: string | undefined): Promise<Finding> {
  if (settings.SMTP_URL === undefined) {
    return mailTo === undefined ? ok('Off, since SMTP_URL is not set.') : fail('No test mail was sent: set SMTP_URL.')
  }
  if (mailTo !== undefined) return sendTestMail(settings, mailTo)
  await (await import('@notewarden/platform/mail')).verifyMail(settings)
  return ok('The mail server accepts a connection. To try the sender too, add --mail-to ADDRESS.')
}

export async function checkWaitingMail(database: Reader | undefined): Promise<Finding[]> {
  const waiting = await database?.all<{ last_error: string | null; total: number }>(
    `SELECT last_error, COUNT(*) AS total FROM outbox WHERE service = 'auth' AND name IN (?) AND failures > 0
     GROUP BY last_error ORDER BY total DESC LIMIT 3`,
    [Object.keys(MAIL_LANES)],
  )
  return (waiting ?? []).map(({ last_error, total }) =>
    fail(`${total} ${total === 1 ? 'mail waits' : 'mails wait'} for another try. ${last_error ?? ''}`),
  )
}
