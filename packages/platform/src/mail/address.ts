// No quotes, comments or brackets, and neither % nor !, with which some servers route to another host.
const ATOM = "[a-z0-9#$&'*+/=?^_`{|}~-]+"
const LABEL = '[\\p{L}\\p{N}][\\p{L}\\p{N}-]*'
const PLAIN_ADDRESS = new RegExp(`^${ATOM}(\\.${ATOM})*@(${LABEL}\\.)+\\p{L}[\\p{L}\\p{N}-]+$`, 'iu')

/** Whether a name is exactly one plain address. */
export function isMailAddress(name: string): boolean {
  return name.length <= 254 && PLAIN_ADDRESS.test(name)
}
