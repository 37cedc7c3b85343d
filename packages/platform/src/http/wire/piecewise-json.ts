// JSON.parse cannot pause, and keeps every key. It still reads each string and number here, so they mean the same.
import { BadRequest } from './errors'
import { Shape, type ShapeLimits } from './json-shape'

const TOKEN = /[ \t\r\n]+|[{}[\],:"]|[\w.+-]+/y
/** Ends before the closing quote, or before an escape that the piece cuts off. */
const STRING_RUN = /(?:[^"\\]+|\\u[^]{4}|\\[^u])*/y
const MAX_UNFINISHED_TOKEN = 1000
const LONG_TEXT = 1_000_000
/** One such character makes a whole text take two bytes for each. Ciphertext is ASCII. */
const WIDE_CHARACTER = /[\u0100-\uffff]/
const MAX_WIDE_CHARACTERS = 25_000_000

/** A body, its lists, and the fields of their entries. A route that reads anything deeper has to say so. */
const KEPT_DEPTH = { list: 2, object: 3 }

type Expected = 'value' | 'value or end' | 'key' | 'key or end' | 'colon' | 'comma or end' | 'nothing'

interface OpenContainer {
  members: unknown[] | Record<string, unknown>
  key: string
  isKept: boolean
}

interface OpenString {
  parts: string[]
  length: number
  isWide: boolean
}

export function notJson(): BadRequest {
  return new BadRequest('The request body is not valid JSON.')
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    throw notJson()
  }
}

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : ''
}

/** Parses JSON piece by piece, within the limits of its shape. What no route would read is checked and dropped. */
export class PiecewiseJson {
  private readonly shape: Shape
  private readonly containers: OpenContainer[] = []
  private expected: Expected = 'value'
  private unfinished = ''
  private openString: OpenString | undefined
  private wideCharacters = 0
  private joinedCharacters = 0
  private result: unknown

  constructor(
    limits: ShapeLimits,
    private readonly knownKeys: ReadonlySet<string>,
    private readonly keptDepth = { ...KEPT_DEPTH, object: limits.keptObjectDepth ?? KEPT_DEPTH.object },
  ) {
    this.shape = new Shape(limits)
  }

  /** Since this was last asked, in texts of megabytes. The parts that they were joined from are garbage now. */
  takeJoinedCharacters(): number {
    const characters = this.joinedCharacters
    this.joinedCharacters = 0
    return characters
  }

  write(piece: string): void {
    const text = this.unfinished + piece
    let at = 0
    for (let length = -1; length !== 0 && at < text.length; at += length) {
      length = this.openString === undefined ? this.readToken(text, at) : this.readString(this.openString, text, at)
    }
    this.unfinished = text.slice(at)
    if (this.unfinished.length > MAX_UNFINISHED_TOKEN) throw notJson()
  }

  end(): unknown {
    this.write(' ')
    if (this.expected !== 'nothing' || this.openString !== undefined) throw notJson()
    return this.result
  }

  /** Like `readString`, it returns how much it has read, which is nothing when it needs the next piece. */
  private readToken(text: string, at: number): number {
    const token = matchAt(TOKEN, text, at)
    if (token === '') throw notJson()
    if (token === '"') this.openString = { parts: [], length: 0, isWide: false }
    else if (token === '{' || token === '[') this.open(token === '[')
    else if (token === '}' || token === ']') this.close(token === ']')
    else if (token === ',') this.beginNextMember()
    else if (token === ':') this.moveOn(['colon'], 'value')
    else if (token.charAt(0) > ' ') {
      if (at + token.length === text.length) return 0
      this.add(parseJson(token))
    }
    return token.length
  }

  private readString(open: OpenString, text: string, at: number): number {
    const run = matchAt(STRING_RUN, text, at)
    const part = parseJson(`"${run}"`) as string
    open.parts.push(part)
    open.length += part.length
    open.isWide ||= WIDE_CHARACTER.test(part)
    if (open.isWide && this.wideCharacters + open.length > MAX_WIDE_CHARACTERS) {
      throw new BadRequest(`Texts that are not ASCII can have ${MAX_WIDE_CHARACTERS} characters in all.`)
    }
    if (text[at + run.length] !== '"') return run.length
    this.openString = undefined
    if (open.isWide) this.wideCharacters += open.length
    if (open.length > LONG_TEXT) this.joinedCharacters += open.length
    const container = this.containers.at(-1)
    if (container !== undefined && this.expected.startsWith('key')) {
      container.key = open.parts.join('')
      this.expected = 'colon'
    } else this.add(open.parts.join(''))
    return run.length + 1
  }

  private moveOn(from: readonly Expected[], to: Expected): void {
    if (!from.includes(this.expected)) throw notJson()
    this.expected = to
  }

  private open(isList: boolean): void {
    this.moveOn(['value', 'value or end'], isList ? 'value or end' : 'key or end')
    this.shape.open(isList)
    const isKept = this.keepsNext() && this.containers.length < this.keptDepth[isList ? 'list' : 'object']
    this.containers.push({ members: isList ? [] : {}, key: '', isKept })
  }

  private close(isList: boolean): void {
    this.moveOn(['comma or end', isList ? 'value or end' : 'key or end'], 'value')
    const members = this.containers.pop()?.members
    if (Array.isArray(members) !== isList) throw notJson()
    this.shape.close()
    this.add(members)
  }

  private beginNextMember(): void {
    this.moveOn(['comma or end'], Array.isArray(this.containers.at(-1)?.members) ? 'value' : 'key')
    this.shape.addMember()
  }

  private keepsNext(): boolean {
    const container = this.containers.at(-1)
    if (container === undefined) return true
    return container.isKept && (Array.isArray(container.members) || this.knownKeys.has(container.key))
  }

  private add(value: unknown): void {
    const container = this.containers.at(-1)
    this.moveOn(['value', 'value or end'], container === undefined ? 'nothing' : 'comma or end')
    if (!this.keepsNext()) return
    if (container === undefined) this.result = value
    else if (Array.isArray(container.members)) container.members.push(value)
    else container.members[container.key] = value
  }
}
