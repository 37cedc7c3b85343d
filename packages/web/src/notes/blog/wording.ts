import { message } from '../../text/translate'

export const NOT_ENCRYPTED = message(
  'A post is not encrypted. The server and its operator can read it, also at a private address. A share link keeps a note from them.',
)
export const SWITCHED_OFF = message('Blogs are switched off on this server, so nobody can read these posts.')
