import { BadRequest } from './errors'

export const MAX_JSON_DEPTH = 64
export const MAX_JSON_VALUES = 1_500_000

const [QUOTE, BACKSLASH, COMMA, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('"\\,[]{}')

function endOfString(bytes: Buffer, openingQuote: number): number {
  for (let quote = bytes.indexOf(0x22, openingQuote + 1); quote !== -1; quote = bytes.indexOf(0x22, quote + 1)) {
    let backslashes = 0
    while (bytes[quote - 1 - backslashes] === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return quote
  }
  return bytes.length
}

/** Runs before parsing: 50 MB of `{},` would parse into a gigabyte, and deep nesting overflows the stack when echoed. */
export function checkJsonShape(bytes: Buffer): number {
  let depth = 0
  let values = 0
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]
    if (byte === QUOTE) at = endOfString(bytes, at)
    else if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) depth--
    else if (byte === COMMA) values++
    else if (byte === OPEN_BRACKET || byte === OPEN_BRACE) {
      values++
      depth++
      if (depth > MAX_JSON_DEPTH) throw new BadRequest(`The JSON is nested more than ${MAX_JSON_DEPTH} deep.`)
    }
    if (values > MAX_JSON_VALUES) throw new BadRequest(`The JSON holds more than ${MAX_JSON_VALUES} values.`)
  }
  return values
}
