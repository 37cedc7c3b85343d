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

it('writes sizes in the largest unit that fits', () => {
  expect([0, 1023, 1536, 2 ** 30].map(formatSize)).toEqual(['0 B', '1023 B', '1.5 KiB', '1 GiB'])
})
