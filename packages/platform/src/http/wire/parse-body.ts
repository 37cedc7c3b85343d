import { isAscii, isUtf8 } from 'node:buffer'
import { letOthersIn } from '../../slices'
import { BadRequest, TooLarge } from './errors'
import { MAX_FORM_BYTES, looksLikeForm, parseForm } from './form-body'
import { checkJsonShape, type ShapeLimits } from './json-shape'
import { PiecewiseJson, notJson, parseJson } from './piecewise-json'

/** Up to these, `JSON.parse` takes a few milliseconds. */
const AT_ONCE = { bytes: 2 * 1024 * 1024, values: 40_000 }
const PIECE_BYTES = 64 * 1024
/** `{},` is three bytes on the wire, and this much once it is parsed. */
const BYTES_PER_VALUE = 64

export interface BodyRules {
  shape: ShapeLimits
  mayBeForm: boolean
  /** The keys of a large body that are worth keeping. */
  knownKeys(): ReadonlySet<string>
  /** Waits until there is room for this much more. */
  claim(bytes: number): Promise<void>
  /** Told of memory that is no longer needed. */
  countGarbage(bytes: number): void
}

export interface StoredBody {
  length: number
  read(): AsyncIterable<Buffer> | Iterable<Buffer>
  readAll(): Promise<Buffer>
}

function notUtf8(): BadRequest {
  return new BadRequest('The request body is not UTF-8.')
}

function decode(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1')
  if (!isUtf8(bytes)) throw notUtf8()
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
  return bytes.toString('utf8', hasByteOrderMark ? 3 : 0)
}

export function* piecesOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES)
}

async function parsePieces(pieces: ReturnType<StoredBody['read']>, rules: BodyRules): Promise<unknown> {
  const json = new PiecewiseJson(rules.shape, rules.knownKeys())
  const decoder = new TextDecoder('utf-8', { fatal: true })
  const textOf = (piece?: Buffer): string => {
    try {
      return decoder.decode(piece, { stream: piece !== undefined })
    } catch {
      throw notUtf8()
    }
  }
  for await (const piece of pieces) {
    json.write(textOf(piece))
    await letOthersIn()
    rules.countGarbage(json.takeJoinedCharacters())
  }
  json.write(textOf())
  await letOthersIn()
  return json.end()
}

async function parseJsonBytes(bytes: Buffer, rules: BodyRules): Promise<unknown> {
  if (bytes.length > AT_ONCE.bytes) return parsePieces(piecesOf(bytes), rules)
  const values = checkJsonShape(bytes, rules.shape)
  await rules.claim(Math.max(values * BYTES_PER_VALUE - bytes.length, 0))
  if (values > AT_ONCE.values) return parsePieces(piecesOf(bytes), rules)
  const text = decode(bytes)
  return text === '' ? {} : parseJson(text)
}

function beginsAsForm(bytes: Buffer): boolean {
  return looksLikeForm(bytes.toString('utf8', 0, 1024).replace(/^\ufeff/, ''))
}

async function parseFormBytes(bytes: Buffer, rules: BodyRules): Promise<unknown> {
  const form = parseForm(decode(bytes))
  if (typeof form.items !== 'string') return form
  const items = await parseJsonBytes(Buffer.from(form.items || '[]'), rules).catch((error: unknown) => {
    const isMalformed = error instanceof BadRequest && error.message === notJson().message
    throw isMalformed ? new BadRequest('items: must be JSON, or fields such as items[0][uuid].') : error
  })
  return { ...form, items }
}

/** Reads JSON whatever its Content-Type says. An empty body counts as `{}`. */
export function parseBytes(bytes: Buffer, rules: BodyRules): Promise<unknown> {
  return rules.mayBeForm && beginsAsForm(bytes) ? parseFormBytes(bytes, rules) : parseJsonBytes(bytes, rules)
}

/** The same for a body that may be on disk. A large one is never in memory as a whole. */
export async function parseStored(body: StoredBody, rules: BodyRules): Promise<unknown> {
  await rules.claim(body.length)
  if (body.length <= (rules.mayBeForm ? MAX_FORM_BYTES : AT_ONCE.bytes)) return parseBytes(await body.readAll(), rules)
  for await (const first of rules.mayBeForm ? body.read() : []) {
    if (beginsAsForm(first)) throw new TooLarge(MAX_FORM_BYTES)
    break
  }
  return parsePieces(body.read(), rules)
}
