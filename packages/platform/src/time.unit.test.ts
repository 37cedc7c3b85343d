import { fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { toIsoMicros } from './time'

it.each([
  [0, '1970-01-01T00:00:00.000000Z'],
  [-1, '1969-12-31T23:59:59.999999Z'],
  [1_709_168_461_002_003, '2024-02-29T01:01:01.002003Z'],
])('writes %d µs as %s', (micros, text) => expect(toIsoMicros(micros)).toBe(text))

it('agrees with Date on every time that can be stored', () => {
  const property = fc.property(fc.maxSafeInteger(), (micros) => {
    expect(toIsoMicros(micros).replace(/\d{3}Z$/, 'Z')).toBe(new Date(Math.floor(micros / 1000)).toISOString())
  })
  fc.assert(property, fuzzRuns(500))
})
