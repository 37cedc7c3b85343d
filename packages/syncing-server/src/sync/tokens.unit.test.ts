import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { firstPosition, readPosition, toCursorToken, toSyncToken } from './tokens'

it('reads back every time to the microsecond', () => {
  const times = fc.integer({ min: 0, max: Number.MAX_SAFE_INTEGER })
  fc.assert(
    fc.property(times, (time) => {
      expect(readPosition({ sync_token: toSyncToken(time) })).toMatchObject({ after: { updated_at: time } })
    }),
    { seed: 1 },
  )
})

it('makes a position that can be stored and passed on, or a 400, of any token', () => {
  const cursor = atob(toCursorToken({ ...firstPosition(5, true), ownWrites: [[1, 2]] }))
  const texts = damaged(cursor, '2:1797824400.12345', '1:2026-01-02T03:04:05Z')
  const tokens = fc.oneof(
    texts.map((text) => Buffer.from(text).toString('base64')),
    damaged(toSyncToken(1)),
  )
  const property = fc.property(tokens, fc.constantFrom('sync_token', 'cursor_token'), (token, field) => {
    let position
    try {
      position = readPosition({ [field]: token })
    } catch (error) {
      return void expect(error.status).toBe(400)
    }
    if (position.isNew) return
    expect(Number.isSafeInteger(position.after.updated_at)).toBe(true)
    expect(readPosition({ cursor_token: toCursorToken(position) })).toEqual(position)
  })
  fc.assert(property, fuzzRuns(1000))
})

it('writes seconds without trailing zeros', () => {
  expect(atob(toSyncToken(1_797_824_400_123_450))).toBe('2:1797824400.12345')
})
