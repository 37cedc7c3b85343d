import { DUMP_AGAIN, Refusal } from './refusal'

const MAX_PIECE_MB = 128
const FIRST_WINDOW_BYTES = 2 ** 20
const MAX_WORD_BYTES = 1024

export const END = -1

const CLIENT_MESSAGE = /(-- [A-Z][^\n]*\.\.\.|dump: [^\n]*)\r?\n/

const code = (character: string): number => character.charCodeAt(0)
const LF = 0x0a
const CR = 0x0d
const BACKSLASH = 0x5c
const DASH = 0x2d
const SLASH = 0x2f
const STAR = 0x2a
const HASH = 0x23
const SPACE = 0x20

const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > 127 || /[\w$]/.test(String.fromCharCode(byte))),
)

const UNESCAPED = Uint8Array.from({ length: 256 }, (_, byte) => byte)
for (const [letter, byte] of Object.entries({ 0: 0, b: 8, t: 9, n: 10, r: 13, Z: 26 })) UNESCAPED[code(letter)] = byte

/** Thrown when the bytes so far end inside a piece. One object serves, since its stack is of no use. */
export const STARVED = new Error('The bytes end inside a statement.')

function unescape(raw: Buffer, quote: number): Buffer {
  const plain = Buffer.allocUnsafe(raw.length)
  let length = 0
  for (let at = 0; at < raw.length; at++) {
    let byte = raw[at] ?? 0
    // Both an escape and a doubled quote take two bytes.
    if (byte === BACKSLASH || byte === quote) at++
    if (byte === BACKSLASH) byte = UNESCAPED[raw[at] ?? 0] ?? 0
    plain[length] = byte
    length++
  }
  return plain.subarray(0, length)
}

/**
 * MySQL's tokens, from bytes that arrive in chunks. The reader takes one piece (a row or a statement) at a time and
 * starts it again if it turns out to be incomplete.
 */
export class Scanner {
  at = 0
  /** No more bytes will come. */
  ended = false
  private window = Buffer.allocUnsafe(FIRST_WINDOW_BYTES)
  private bytes = this.window.subarray(0, 0)
  private dropped = 0

  get unread(): number {
    return this.bytes.length - this.at
  }

  append(chunk: Buffer): void {
    const length = this.unread + chunk.length
    const limit = MAX_PIECE_MB * 2 ** 20
    if (length > limit) throw new Refusal(`is damaged, or has a row of more than ${MAX_PIECE_MB} MB. ${DUMP_AGAIN}`)
    const outgrown = length > this.window.length
    // Memory that is never written costs nothing, so one big step is cheaper than doubling.
    if (outgrown) this.window = Buffer.allocUnsafe(limit)
    if (outgrown || this.at > 0) this.bytes.copy(this.window, 0, this.at)
    chunk.copy(this.window, this.unread)
    this.bytes = this.window.subarray(0, length)
    this.dropped += this.at
    this.at = 0
  }

  damaged(expected: string): Error {
    if (this.peek() === END) return STARVED
    return new Refusal(
      `is damaged or cut short: ${expected} is missing at byte ${this.dropped + this.at}. ${DUMP_AGAIN}`,
    )
  }

  peek(ahead = 0): number {
    const byte = this.bytes[this.at + ahead]
    if (byte === undefined && !this.ended) throw STARVED
    return byte ?? END
  }

  /** The next bytes as text, without moving on. */
  preview(length: number): string {
    this.peek(length)
    return this.bytes.toString('latin1', this.at, this.at + length)
  }

  /** Moves to the end of the line, and returns its start. */
  line(): string {
    const start = this.at
    for (let byte = this.peek(); byte !== END && byte !== LF && byte !== CR; byte = this.peek()) this.at++
    return this.since(start).trim()
  }

  /** The first of the bytes that were passed from there on, as text. */
  since(start: number): string {
    return this.bytes.toString('latin1', start, Math.min(this.at, start + MAX_WORD_BYTES))
  }

  skipBlanks(): void {
    for (let byte = this.peek(); byte !== END && byte <= SPACE; byte = this.peek()) this.at++
  }

  skipBlockComment(): boolean {
    if (this.peek() !== SLASH || this.peek(1) !== STAR) return false
    this.at = this.find('*/', this.at + 2) + 2
    return true
  }

  /** The first byte of the next token. */
  next(): number {
    for (;;) {
      this.skipBlanks()
      const byte = this.peek()
      if (byte === HASH || (byte === DASH && this.peek(1) === DASH && this.peek(2) <= SPACE)) this.line()
      else if (!this.skipBlockComment()) return byte
    }
  }

  sees(character: string): boolean {
    return this.next() === code(character)
  }

  take(character: string): boolean {
    const seen = this.sees(character)
    if (seen) this.at++
    return seen
  }

  expect(character: string): void {
    if (!this.take(character)) throw this.damaged(`"${character}"`)
  }

  /** A keyword, number or bare name in lower case; empty if something else comes next. */
  word(): string {
    this.next()
    const start = this.at
    while (this.at - start < MAX_WORD_BYTES && WORD_BYTES[this.peek()] === 1) this.at++
    return this.bytes.toString('utf8', start, this.at).toLowerCase()
  }

  /** Moves past any of these keywords. */
  skipWords(words: string[]): void {
    let start: number
    do start = this.at
    while (words.includes(this.word()))
    this.at = start
  }

  /** mysqlpump and mydumper use double quotes. */
  seesString(): boolean {
    return this.sees("'") || this.sees('"')
  }

  seesQuotedName(): boolean {
    return this.sees('`') || this.sees('"')
  }

  name(): string {
    const name = this.seesQuotedName() ? this.quotedName() : this.word()
    if (name === '') throw this.damaged('a name')
    return name
  }

  /** The bytes of the string whose opening quote is next. They hold only until more are appended. */
  string(): Buffer {
    const mark = this.peek()
    const start = this.at + 1
    let doubledQuotes = false
    for (let from = start; ;) {
      const quote = this.find(mark, from)
      let backslashes = 0
      while (this.bytes[quote - 1 - backslashes] === BACKSLASH) backslashes++
      from = quote + 1
      this.at = from
      if (backslashes % 2 === 1) continue
      if (this.peek() !== mark) break
      doubledQuotes = true
      from++
    }
    const raw = this.bytes.subarray(start, this.at - 1)
    // A dump escapes the line breaks in its values, so this one came with a message that landed inside.
    const lineBreak = raw.indexOf(LF)
    if (lineBreak >= 0 && CLIENT_MESSAGE.test(raw.toString('latin1', Math.max(lineBreak - 300, 0), lineBreak + 1))) {
      throw new Refusal(
        "has the client's messages mixed into its data. Make the dump again without --verbose and 2>&1.",
      )
    }
    return doubledQuotes || raw.includes(BACKSLASH) ? unescape(raw, mark) : raw
  }

  /** The bytes that the next hexadecimal digits stand for. */
  hex(): Buffer {
    const start = this.at
    while (WORD_BYTES[this.peek()] === 1) this.at++
    const blob = Buffer.allocUnsafe(Math.ceil((this.at - start) / 2))
    let length = 0
    for (let from = start; from < this.at; from += 65_536) {
      length += blob.write(this.bytes.toString('latin1', from, Math.min(from + 65_536, this.at)), length, 'hex')
    }
    if (length < blob.length) throw this.damaged('a hexadecimal digit')
    return blob
  }

  /** Moves up to the first of these characters that is outside quotes, comments and brackets. */
  skipUntil(stops: string): void {
    for (let depth = 0; ;) {
      const byte = this.next()
      if (byte === END) throw STARVED
      const character = String.fromCharCode(byte)
      if (depth <= 0 && stops.includes(character)) return
      if (character === ';') throw this.damaged('")"')
      if (character === "'" || character === '"') this.string()
      else if (character === '`') this.quotedName()
      else this.at++
      if (character === '(') depth++
      if (character === ')') depth--
    }
  }

  private quotedName(): string {
    const start = this.at + 1
    const quote = this.peek()
    do this.at = this.find(quote, this.at + 1) + 1
    while (this.peek() === quote)
    return this.bytes.toString('utf8', start, Math.min(this.at - 1, start + MAX_WORD_BYTES))
  }

  private find(what: string | number, from: number): number {
    const found = this.bytes.indexOf(what, from)
    if (found < 0) throw STARVED
    return found
  }
}
