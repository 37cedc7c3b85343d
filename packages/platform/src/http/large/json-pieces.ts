const PIECE_CHARACTERS = 64 * 1024

/** Down to the fields of a conflict's item, inside the envelope. */
const SPLIT_DEPTH = 5

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof Date)
}

function* slicesOf(text: string): Generator<string, void, void> {
  yield '"'
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_CHARACTERS
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++
    yield JSON.stringify(text.slice(start, end)).slice(1, -1)
  }
  yield '"'
}

function* tokensOf(value: unknown, depth: number): Generator<string, void, void> {
  if (typeof value === 'string' && value.length > PIECE_CHARACTERS) return yield* slicesOf(value)
  if (!isContainer(value) || depth === SPLIT_DEPTH) return yield JSON.stringify(value ?? null)
  const isList = Array.isArray(value)
  let separator = ''
  yield isList ? '[' : '{'
  for (const key of isList ? value.keys() : Object.keys(value)) {
    const member = (value as Record<string, unknown>)[key]
    if (member === undefined && !isList) continue
    yield isList ? separator : `${separator}${JSON.stringify(key)}:`
    yield* tokensOf(member, depth + 1)
    separator = ','
  }
  yield isList ? ']' : '}'
}

/** What `JSON.stringify` makes of plain data, without the whole text ever being in memory. */
export function* jsonPieces(value: unknown): Generator<Buffer> {
  let text = ''
  for (const token of tokensOf(value, 0)) {
    text += token
    if (text.length < PIECE_CHARACTERS) continue
    yield Buffer.from(text)
    text = ''
  }
  if (text !== '') yield Buffer.from(text)
}
