import { isUtf8 } from 'node:buffer'

type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be'

/** By the byte-order mark, or else by the zeros around a first character from ASCII. */
const WIDE_BEGINNINGS: [RegExp, WideEncoding][] = [
  [/^(fffe|(?!00)..00)0000/, 'utf-32le'],
  [/^0000(feff|00(?!00)..)/, 'utf-32be'],
  [/^(fffe|(?!00)..00)/, 'utf-16le'],
  [/^(feff|00(?!00)..)/, 'utf-16be'],
]

function decodeUtf32(bytes: Buffer, isLittleEndian: boolean): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += 4) {
    text += String.fromCodePoint(isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at))
  }
  return text
}

function decodeWide(bytes: Buffer, encoding: WideEncoding): string | undefined {
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le')
    const text = (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le')
    return bytes.length % 2 === 0 && text.isWellFormed() ? text : undefined
  } catch {
    return undefined
  }
}

/**
 * Reads UTF-8, UTF-16 or UTF-32, and drops byte-order marks. Undefined for anything else: the old code pages cannot be
 * told apart, and a guess would garble the text.
 */
export function decodeText(bytes: Buffer): string | undefined {
  const beginning = bytes.toString('hex', 0, 4)
  const [, encoding] = WIDE_BEGINNINGS.find(([pattern]) => pattern.test(beginning)) ?? []
  if (encoding === undefined && !isUtf8(bytes)) return undefined
  return (encoding === undefined ? bytes.toString('utf8') : decodeWide(bytes, encoding))?.replace(/^\uFEFF+/, '')
}

/** Without the end-of-file mark of old Windows tools. */
export function splitLines(text: string): string[] {
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text).split(/\r*\n|\r/)
}

/** A space that an editor or a web page may have added unseen. In a password it counts. */
export function hasHiddenSpace(secret: string): boolean {
  return /^\s|\s$|[\u00a0\u200b\u202f]/.test(secret)
}

export function hiddenSpaceWarning(place: string): string {
  return `${place} has a space at an end, or a no-break space, which counts: remove it unless it is meant.`
}
