import type { Settings } from '../settings/declarations'
import { isMailAddress } from './address'

export interface Mailbox {
  name: string
  address: string
}

/** All before the last `<` is the name. A mail library would read a comma, a colon or brackets in it as syntax. */
export function parseMailbox(written: string): Mailbox {
  const [, name = '', address = written] = /^(.*)<([^<>]*)>$/s.exec(written.trim()) ?? []
  const [, quoted] = /^"(.*)"$/s.exec(name.trim()) ?? []
  return { name: quoted?.replace(/\\(.)/g, '$1') ?? name.trim(), address: address.trim() }
}

export function senderOf({ EMAIL_FROM, SMTP_URL = '', PUBLIC_URL = '' }: Settings): Mailbox {
  if (EMAIL_FROM !== undefined) return parseMailbox(EMAIL_FROM)
  const user = decodeURIComponent(URL.parse(SMTP_URL)?.username ?? '')
  const atOwnHost = `notewarden@${URL.parse(PUBLIC_URL)?.hostname}`
  return { name: 'Notewarden', address: [user, atOwnHost].find(isMailAddress) ?? 'notewarden@localhost' }
}
