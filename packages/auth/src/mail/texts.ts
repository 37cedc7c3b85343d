import { isMailAddress, toIsoMillis, type Settings } from '@notewarden/platform'
import type { Mail } from '@notewarden/platform/mail'

type Text = Pick<Mail, 'subject' | 'text'>

const NOT_YOURS = "If you have no such account, someone signed up with your address. Tell the server's operator."

function write(subject: string, ...paragraphs: string[]): Text {
  return { subject, text: `${paragraphs.join('\n\n')}\n` }
}

/** Never the address from a request, which its sender chooses. */
function server({ PUBLIC_URL }: Settings): string {
  return PUBLIC_URL === undefined ? 'a Notewarden notes server' : `the notes server at ${PUBLIC_URL}`
}

function time(micros: number): string {
  return `${toIsoMillis(micros).slice(0, 16).replace('T', ' ')} UTC`
}

export function confirmationText(settings: Settings, path: string): Text {
  return write(
    'Confirm the address of your notes account',
    `An account with this address was made on ${server(settings)}. It works already, but gets no backups or notices by mail until you confirm that the address is yours.`,
    settings.PUBLIC_URL === undefined
      ? `To do so, open the server's address in a browser, with this after it:\n${path}`
      : `To do so, open this page:\n${settings.PUBLIC_URL}${path}`,
    'If that was not you, do nothing, and none of those will come.',
  )
}

export function signInText(settings: Settings, at: number, device: string): Text {
  return write(
    'A new sign-in to your notes',
    `Someone signed in to your account on ${server(settings)}.`,
    // The device names itself, so nothing is kept that could make a link or a line of its own.
    `When: ${time(at)}\nDevice: ${device.replace(/[^\w .]|\.(?!\d)/g, ' ').slice(0, 60)}`,
    'If that was not you, change your password now. You can mute these notices in the preferences of the app.',
    NOT_YOURS,
  )
}

export function credentialsText(settings: Settings, at: number, change: 'password' | 'name'): Text {
  const what = change === 'password' ? 'password' : 'e-mail address'
  return write(
    `The ${what} of your notes was changed`,
    `The ${what} of your account on ${server(settings)} was changed on ${time(at)}. Your other devices will ask you to sign in again.`,
    "If that was not you, tell the server's operator at once.",
  )
}

export function signUpInvitationText(settings: Settings, email: string, expiresAt: number): Text {
  return write(
    'You are invited to a notes server',
    `You may create an account on ${server(settings)} until ${time(expiresAt)}.`,
    [
      '1. In a Standard Notes app, choose "Create free account".',
      `2. Under "Advanced options", set the custom sync server to ${settings.PUBLIC_URL ?? 'the address that its operator gives you'}`,
      `3. Sign up as ${email} with a password of your own. Nobody can reset it for you.`,
    ].join('\n'),
  )
}

export function planInvitationText(settings: Settings, inviter: string): Text {
  return write(
    'Someone wants to share a plan with you',
    `${isMailAddress(inviter) ? inviter : 'Someone'} invites you to share a plan on ${server(settings)}.`,
    "Nothing changes unless you accept, which the server's operator can help with. No notes are shared.",
  )
}

export function backupText(settings: Settings, at: number, part: number, isLast: boolean): Text {
  const isSplit = part > 1 || !isLast
  const label = isSplit ? `, part ${part}${isLast ? ` of ${part}` : ''}` : ''
  return write(
    `Your notes backup of ${toIsoMillis(at).slice(0, 10)}${label}`,
    `Attached is an encrypted backup of your account on ${server(settings)}. Files that you uploaded are not in it.`,
    ...(isSplit ? [`${isLast ? 'This is the last part.' : 'More parts follow.'} Each can be imported by itself.`] : []),
    'To import it, open Preferences, Backups, Import backup in the app. It opens with the password that you have today. You can turn these mails off in the same place.',
    NOT_YOURS,
  )
}

export function backupTooLargeText(settings: Settings): Text {
  return write(
    'Your notes backup could not be sent in full',
    `The backup of your account on ${server(settings)} is too large for mail, or the mail server refused a part of it.`,
    "Download a backup under Preferences, Backups in the app, and tell the server's operator.",
  )
}
