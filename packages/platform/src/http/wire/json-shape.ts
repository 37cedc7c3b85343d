import { BadRequest } from './errors'

export const MAX_JSON_DEPTH = 64
export const MAX_JSON_KEYS = 256

export interface ShapeLimits {
  /** Of any one list. */
  entries: number
  values: number
  /** Objects of a large body that lie deeper than this are emptied. 3 by default. */
  keptObjectDepth?: number
}

export const SMALL_SHAPE: ShapeLimits = { entries: 1000, values: 10_000 }

const QUOTE = 0x22
const BACKSLASH = 0x5c
const [COMMA, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = Buffer.from(',[]{}')

/** Refuses a body as soon as it is too wide or too deep: 50 MB of `{},` would parse into a gigabyte. */
export class Shape {
  values = 0
  private readonly containers: { isList: boolean; members: number }[] = []

  constructor(private readonly limits: ShapeLimits) {}

  open(isList: boolean): void {
    if (this.containers.push({ isList, members: 0 }) > MAX_JSON_DEPTH) {
      throw new BadRequest(`The JSON is nested more than ${MAX_JSON_DEPTH} deep.`)
    }
    this.addMember()
  }

  close(): void {
    this.containers.pop()
  }

  addMember(): void {
    const { entries, values } = this.limits
    this.values++
    if (this.values > values) throw new BadRequest(`The JSON holds more than ${values} values.`)
    const container = this.containers.at(-1)
    if (container === undefined) return
    container.members++
    if (container.members <= (container.isList ? entries : MAX_JSON_KEYS)) return
    throw new BadRequest(
      container.isList
        ? `A list in the JSON has more than ${entries} entries.`
        : `An object in the JSON has more than ${MAX_JSON_KEYS} keys.`,
    )
  }
}

function endOfString(bytes: Buffer, openingQuote: number): number {
  const quote = bytes.indexOf(QUOTE, openingQuote + 1)
  if (quote === -1) return bytes.length
  if (bytes[quote - 1] !== BACKSLASH) return quote
  // One search for each escaped quote would be far slower than this.
  let at = openingQuote + 1
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1
  return at
}

/** Runs before parsing. Returns about how many values the JSON holds. */
export function checkJsonShape(bytes: Buffer, limits: ShapeLimits = SMALL_SHAPE): number {
  const shape = new Shape(limits)
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]
    if (byte === QUOTE) at = endOfString(bytes, at)
    else if (byte === COMMA) shape.addMember()
    else if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) shape.close()
    else if (byte === OPEN_BRACKET || byte === OPEN_BRACE) shape.open(byte === OPEN_BRACKET)
  }
  return shape.values
}
