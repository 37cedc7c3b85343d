// JSON.parse cannot pause, and keeps every key. It still reads each string and number here, so they mean the same.
import { BadRequest } from './errors'
import { Shape, type ShapeLimits } from './json-shape'

const TOKEN = /[ \t\r\n]+|[{}[\],:"]|[\w.+-]+/y
/** Ends before the closing quote, or before an escape that the piece cuts off. */
const STRING_RUN = /(?:[^"\\]+|\\u[^]{4}|\\[^u])*/y
const MAX_UNFINISHED_TOKEN = 1000

type Expected = 'value' | 'value or end' | 'key' | 'key or end' | 'colon' | 'comma or end' | 'nothing'

interface OpenContainer {
  members: unknown[] | Record<string, unknown>
  key: string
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

/** Parses JSON piece by piece, within the limits of its shape. Members under other names than the known are dropped. */
export class PiecewiseJson {
  private readonly shape: Shape
  private readonly containers: OpenContainer[] = []
  private expected: Expected = 'value'
  private unfinished = ''
  private openString: string[] | undefined
  private result: unknown

  constructor(
    limits: ShapeLimits,
    private readonly knownKeys: ReadonlySet<string>,
  ) {
    this.shape = new Shape(limits)
  }

  get values(): number {
    return this.shape.values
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
    if (token === '"') this.openString = []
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

  private readString(parts: string[], text: string, at: number): number {
    const run = matchAt(STRING_RUN, text, at)
    parts.push(parseJson(`"${run}"`) as string)
    if (text[at + run.length] !== '"') return run.length
    this.openString = undefined
    const container = this.containers.at(-1)
    if (container !== undefined && this.expected.startsWith('key')) {
      container.key = parts.join('')
      this.expected = 'colon'
    } else this.add(parts.join(''))
    return run.length + 1
  }

  private moveOn(from: readonly Expected[], to: Expected): void {
    if (!from.includes(this.expected)) throw notJson()
    this.expected = to
  }

  private open(isList: boolean): void {
    this.moveOn(['value', 'value or end'], isList ? 'value or end' : 'key or end')
    this.shape.open(isList)
    this.containers.push({ members: isList ? [] : {}, key: '' })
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

  private add(value: unknown): void {
    const container = this.containers.at(-1)
    this.moveOn(['value', 'value or end'], container === undefined ? 'nothing' : 'comma or end')
    if (container === undefined) this.result = value
    else if (Array.isArray(container.members)) container.members.push(value)
    else if (this.knownKeys.has(container.key)) container.members[container.key] = value
  }
}
