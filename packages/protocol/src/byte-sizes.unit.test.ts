import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { formatSize, parseQuota } from './byte-sizes'

it.each([
  ['500MB', 524_288_000],
  ['1.5 GiB', 1_610_612_736],
  ['2k', 2048],
  ['100B', 100],
  ['0', 0],
  ['Unlimited', -1],
  ['default', null],
  ...['500', '-1GB', '1e3MB', '', 'GB', '99999PB'].map((text) => [text, undefined]),
])('reads the quota "%s" as %s', (text, bytes) => expect(parseQuota(text)).toBe(bytes))

it('makes a whole number of bytes, or nothing, of any text', () => {
  const property = fc.property(damaged('1.5 GiB', '500MB', 'unlimited', '8191pb'), (text) => {
    const bytes = parseQuota(text) ?? 0
    return Number.isSafeInteger(bytes) && bytes >= -1
  })
  fc.assert(property, fuzzRuns(1000))
})

it('reads back the sizes that it writes, to within their rounding', () => {
  const property = fc.property(fc.integer({ min: 0, max: 2 ** 52 }), (bytes) => {
    return Math.abs(parseQuota(formatSize(bytes)) - bytes) <= bytes * 0.051
  })
  fc.assert(property, fuzzRuns(500))
})

it('writes sizes in the largest unit that fits', () => {
  expect([0, 1023, 1536, 2 ** 30].map(formatSize)).toEqual(['0 B', '1023 B', '1.5 KiB', '1 GiB'])
})
