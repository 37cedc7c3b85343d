import { PassThrough } from 'node:stream'
import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { MAX_JSON_DEPTH, MAX_JSON_KEYS, SMALL_SHAPE, checkJsonShape } from './wire/json-shape'
import { jsonPieces } from './large/json-pieces'
import { encodeWithLongTexts } from './large/long-texts'
import { parseBytes } from './wire/parse-body'
import { PiecewiseJson } from './wire/piecewise-json'
import { readBytes } from './wire/read-body'
import { wireBytes, wireBytesInSlices } from './wire/wire-bytes'

const RULES = { shape: SMALL_SHAPE, mayBeForm: false, claim: async () => undefined }
const readJson = async (request, maxBytes) => parseBytes(await readBytes(request, maxBytes), RULES)

function inPieces(text, step, { shape = SMALL_SHAPE, keys = { has: (key) => key !== '__proto__' } } = {}) {
  const json = new PiecewiseJson(shape, keys, keys instanceof Set ? undefined : { list: Infinity, object: Infinity })
  for (let at = 0; at < text.length; at += step) json.write(text.slice(at, at + step))
  return json.end()
}

function outcomeOf(parse) {
  try {
    return { value: parse() }
  } catch (error) {
    return { status: error instanceof SyntaxError ? 400 : error.status }
  }
}

const isContainer = (value) => typeof value === 'object' && value !== null
const depthOf = (value) => (isContainer(value) ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0)
const membersOf = (value) =>
  isContainer(value) ? Object.values(value).reduce((sum, v) => sum + 1 + membersOf(v), 0) : 0
const trickyJson = fc.jsonValue({ stringUnit: fc.constantFrom(...'"\\[]{},a🍋') })

it('measures depth and values as a parser would, whatever the strings hold', () => {
  const property = fc.property(trickyJson, (value) => {
    const nested = (extra) => Buffer.from('['.repeat(extra) + JSON.stringify(value) + ']'.repeat(extra))
    expect(checkJsonShape(nested(0))).toBeGreaterThanOrEqual(membersOf(value))
    expect(() => checkJsonShape(nested(MAX_JSON_DEPTH - depthOf(value)))).not.toThrow()
    expect(() => checkJsonShape(nested(MAX_JSON_DEPTH - depthOf(value) + 1))).toThrow('nested')
  })
  fc.assert(property, fuzzRuns(300))
})

it('reads a body as JSON.parse does or answers 400, however it is cut up', async () => {
  const texts = damaged('{"a":["b\\"\\\\",{"é":-1.5e3}],"c":null}').map((text) => text.toWellFormed())
  const property = fc.asyncProperty(texts, fc.integer({ min: 1, max: 9 }), async (text, step) => {
    const request = Object.assign(new PassThrough(), { headers: {} })
    const reading = readJson(request, 65_536).catch(({ status }) => status)
    const bytes = Buffer.from(text)
    for (let at = 0; at < bytes.length; at += step) request.write(bytes.subarray(at, at + step))
    request.end()
    const parse = async () => JSON.parse(text.replace(/^\ufeff/, ''))
    expect(await reading).toEqual(await parse().catch(() => 400))
  })
  await fc.assert(property, fuzzRuns(200))
})

it('parses in pieces what JSON.parse does, and refuses the same', () => {
  const withoutProto = (key, value) => (key === '__proto__' ? undefined : value)
  const texts = fc.oneof(
    fc
      .tuple(fc.oneof(fc.jsonValue(), trickyJson), fc.nat(2))
      .map(([value, indent]) => JSON.stringify(value, null, indent)),
    damaged('{"a":["b\\"\\\\",{"é":-1.5e3},[],{}],"c":null,"d":"\\ud83c\\udf4b\\n"}'),
    fc.array(fc.constantFrom(...'[]{},:" 1\\', '"a"', 'true'), { maxLength: 8 }).map((tokens) => tokens.join('')),
  )
  const property = fc.property(texts, fc.integer({ min: 1, max: 9 }), (text, step) => {
    expect(outcomeOf(() => inPieces(text, step))).toEqual(outcomeOf(() => JSON.parse(text, withoutProto)))
  })
  fc.assert(property, fuzzRuns(2000))
})

it('keeps only the known keys of a large body, down to the fields of its entries', () => {
  const text = '{"items":[{"uuid":"a","other":{"uuid":"b"}},{"uuid":[[1]]}],"__proto__":{"uuid":"c"}}'
  expect(JSON.stringify(inPieces(text, 7, { keys: new Set(['items', 'uuid']) }))).toBe(
    '{"items":[{"uuid":"a"},{"uuid":[]}]}',
  )
})

describe.each([
  ['at once', (text, shape) => checkJsonShape(Buffer.from(text), shape)],
  ['in pieces', (text, shape) => inPieces(text, 5, { shape })],
])('the shape of a body that is read %s', (_how, read) => {
  const shape = { entries: 3, values: 300 }
  const withKeys = (count) => JSON.stringify({ ...Array(count).fill(0) })

  it.each([
    ['[1,2,3]', '[1,2,3,4]', 'more than 3 entries'],
    [withKeys(MAX_JSON_KEYS), withKeys(MAX_JSON_KEYS + 1), 'more than 256 keys'],
    [`[${withKeys(149)},${withKeys(149)}]`, `[${withKeys(149)},${withKeys(150)}]`, 'more than 300 values'],
    ['['.repeat(64) + ']'.repeat(64), '['.repeat(65) + ']'.repeat(65), 'more than 64 deep'],
  ])('is limited (%#)', (widest, tooWide, message) => {
    expect(() => read(widest, shape)).not.toThrow()
    expect(() => read(tooWide, shape)).toThrow(message)
  })
})

it('measures a text as JSON writes it', () => {
  const texts = fc.string({ unit: fc.oneof(fc.constantFrom(...'"\\\n\t\0\u001f\u007fé🍋'), fc.string()) })
  const property = fc.property(texts, (text) => wireBytes(text) === Buffer.byteLength(JSON.stringify(text)) - 2)
  fc.assert(property, fuzzRuns(300))
})

it('measures a long text in slices without cutting a character in two', async () => {
  for (const text of ['🍋'.repeat(1_200_000), `"${'🍋'.repeat(1_200_000)}\n`]) {
    expect(await wireBytesInSlices(text)).toBe(Buffer.byteLength(JSON.stringify(text)) - 2)
  }
})

it('copies long texts into the same bytes that JSON.stringify makes', () => {
  const odd = fc.constantFrom('', '', '', ...'"\\\n\0\u007f\u0080é\u2028🍋', '\ud800')
  const long = fc
    .tuple(fc.base64String({ minLength: 200, maxLength: 400 }), odd, fc.string())
    .map((all) => all.join(''))
  const member = fc.oneof(long, fc.jsonValue(), fc.constant(undefined))
  const value = fc.array(fc.dictionary(fc.oneof(fc.string(), long), fc.oneof(member, fc.array(member))))
  const property = fc.property(value, (each) => encodeWithLongTexts(each).equals(Buffer.from(JSON.stringify(each))))
  fc.assert(property, fuzzRuns(200))
})

it('writes in pieces what JSON.stringify writes at once', () => {
  const long = fc
    .tuple(fc.nat(3), fc.constantFrom('🍋', '\ud800', '"\0'))
    .map(([n, unit]) => 'x'.repeat(n) + unit.repeat(40_000))
  const answers = fc.record({
    any: fc.jsonValue(),
    long: fc.array(long, { maxLength: 1 }),
    absent: fc.constant(undefined),
  })
  const property = fc.property(
    answers,
    (value) => Buffer.concat([...jsonPieces(value)]).toString() === JSON.stringify(value),
  )
  fc.assert(property, fuzzRuns(100))
})

it('keeps few buffers of a body that comes byte by byte', async () => {
  const concat = jest.spyOn(Buffer, 'concat')
  const request = Object.assign(new PassThrough(), { headers: {} })
  const reading = readJson(request, 65_536)
  const numbers = Array.from({ length: 1000 }, (_, index) => index)
  for (const character of JSON.stringify(numbers)) request.write(character)
  request.end()
  expect(await reading).toEqual(numbers)
  expect(Math.max(...concat.mock.calls.map(([parts]) => parts.length))).toBeLessThan(300)
  concat.mockRestore()
})
