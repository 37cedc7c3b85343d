import { PassThrough } from 'node:stream'
import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { MAX_JSON_DEPTH, checkJsonShape } from './wire/json-shape'
import { jsonPieces } from './large/json-pieces'
import { readJson } from './wire/read-json'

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
