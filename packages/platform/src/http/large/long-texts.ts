// `JSON.stringify` goes through a text character by character, and its result is copied twice more on its way out.
// Ciphertext has nothing to escape, so it is copied straight into the answer's bytes.
import { randomUUID } from 'node:crypto'

const LONG_TEXT = 256
const PRINTABLE_ASCII = /^[ -~]*$/

function needsNoEscape(text: string): boolean {
  return PRINTABLE_ASCII.test(text) && !text.includes('"') && !text.includes('\\')
}

/** The bytes of `JSON.stringify(value)`. */
export function encodeWithLongTexts(value: unknown): Buffer {
  // New for each answer and never sent, so no user's text can hold it.
  const placeholder = randomUUID()
  const texts: string[] = []
  const frame = JSON.stringify(value, (_key, member: unknown) => {
    if (typeof member !== 'string' || member.length < LONG_TEXT || !needsNoEscape(member)) return member
    texts.push(member)
    return placeholder
  })
  const growth = texts.reduce((sum, { length }) => sum + length - placeholder.length, 0)
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(frame) + growth)
  let at = 0
  for (const [index, between] of frame.split(placeholder).entries()) {
    at += bytes.write(between, at)
    at += bytes.write(texts[index] ?? '', at, 'latin1')
  }
  return bytes.subarray(0, at)
}
