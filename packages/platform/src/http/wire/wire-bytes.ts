import { letOthersIn } from '../../slices'

const SLICE_CHARACTERS = 1024 * 1024
const WITHOUT_CONTROLS = /^[ -\uffff]*$/

const QUOTE = 0x22
const BACKSLASH = 0x5c
const ESCAPE_EXTRA = Uint8Array.from(
  { length: 0x20 },
  (_, code) => JSON.stringify(String.fromCharCode(code)).length - 3,
)

/** What a well-formed text takes inside a JSON string. A control character is one byte when stored, and six there. */
export function wireBytes(text: string): number {
  let bytes = Buffer.byteLength(text)
  // Three searches, because one for all of them takes three times as long on ciphertext.
  if (WITHOUT_CONTROLS.test(text) && !text.includes('"') && !text.includes('\\')) return bytes
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code < 0x20) bytes += ESCAPE_EXTRA[code] ?? 0
    else if (code === QUOTE || code === BACKSLASH) bytes++
  }
  return bytes
}

/** The same for a text that may have megabytes. */
export async function wireBytesInSlices(text: string): Promise<number> {
  let bytes = 0
  for (let start = 0, end; start < text.length; start = end) {
    if (start > 0) await letOthersIn()
    end = start + SLICE_CHARACTERS
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++
    bytes += wireBytes(text.slice(start, end))
  }
  return bytes
}
