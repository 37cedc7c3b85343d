import fc from 'fast-check'
import { readPosition, toSyncToken } from './tokens'

it('reads back every time to the microsecond', () => {
  const times = fc.integer({ min: 0, max: Number.MAX_SAFE_INTEGER })
  fc.assert(
    fc.property(times, (time) => {
      expect(readPosition({ sync_token: toSyncToken(time) })).toMatchObject({ after: { updated_at: time } })
    }),
    { seed: 1 },
  )
})

it('writes seconds without trailing zeros', () => {
  expect(atob(toSyncToken(1_797_824_400_123_450))).toBe('2:1797824400.12345')
})
