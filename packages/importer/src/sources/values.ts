import { isUtf8 } from 'node:buffer'
import { Refusal } from './refusal'
import type { Scanner } from './scanner'
import type { Value } from './staging'

export type Charset = 'utf8' | 'latin1' | 'binary'

function number(scanner: Scanner, start: string): Value {
  let text = start
  while (text.length < 400 && /[-+.]/.test(String.fromCharCode(scanner.peek()))) {
    text += String.fromCharCode(scanner.peek())
    scanner.at++
    text += scanner.word()
  }
  if (/^-?\d+$/.test(text)) {
    const integer = BigInt(text)
    return BigInt.asIntN(64, integer) === integer ? integer : text
  }
  if (text === '' || Number.isNaN(Number(text))) throw scanner.damaged('a value')
  return Number(text)
}

function string(scanner: Scanner, charset: Charset): Value {
  const bytes = scanner.string()
  if (charset === 'binary') return bytes
  if (isUtf8(bytes)) return bytes.toString()
  if (charset === 'latin1') return new TextDecoder('windows-1252').decode(bytes)
  throw new Refusal(
    'holds text that is not UTF-8. Make the dump again with --default-character-set=utf8mb4, and do not edit it.',
  )
}

function quotedHex(scanner: Scanner): Buffer {
  scanner.expect("'")
  const blob = scanner.hex()
  scanner.expect("'")
  return blob
}

function bytesOf(value: Value): Buffer {
  return Buffer.isBuffer(value) ? value : Buffer.from(String(value))
}

/** What Adminer, mydumper and others wrap a value in. */
const FUNCTIONS = new Map<string, (value: Value) => Value>([
  ['unhex', (value) => Buffer.from(bytesOf(value).toString(), 'hex')],
  ['from_base64', (value) => Buffer.from(bytesOf(value).toString(), 'base64')],
  ['convert', (value) => value],
  ['cast', (value) => value],
])

/** Words that may stand before a string, and change nothing. */
const STRING_TYPES = ['n', 'binary', 'timestamp', 'date']

/** One literal of a row. A Buffer holds only until the scanner is given more bytes. */
export function readValue(scanner: Scanner, charset: Charset, depth = 0): Value {
  if (scanner.seesString()) return string(scanner, charset)
  if (scanner.sees('0') && scanner.preview(2) === '0x') {
    scanner.at += 2
    return scanner.hex()
  }
  const word = scanner.word()
  if (word === 'null') return null
  if (word === 'true' || word === 'false') return BigInt(word === 'true')
  if (/^_[a-z]/.test(word)) {
    if (scanner.seesString() || scanner.sees('0')) return readValue(scanner, word === '_binary' ? 'binary' : charset)
    if (scanner.word() !== 'x') throw scanner.damaged('a string')
    return quotedHex(scanner)
  }
  if (STRING_TYPES.includes(word) && scanner.seesString()) return string(scanner, charset)
  const unwrap = FUNCTIONS.get(word)
  if (unwrap !== undefined && depth < FUNCTIONS.size && scanner.take('(')) {
    const value = readValue(scanner, charset, depth + 1)
    scanner.skipUntil(')')
    scanner.expect(')')
    return value === null ? null : unwrap(value)
  }
  if (word === 'x') return quotedHex(scanner)
  if (word === 'b' && scanner.sees("'")) return parseInt(scanner.string().toString(), 2) || 0
  return number(scanner, word)
}
