import { TABLE_SHARE } from './expiring-table'
import { GuessThrottle } from './guess-throttle'
import { createMemoryState } from './memory-state'
import { withOwnCopy } from './own-copy'

const SETTINGS = { MAX_LOGIN_ATTEMPTS: 2, FAILED_LOGIN_LOCKOUT: 3600 }
const wrong = async () => false

/** Resolves to how many were taken, and the refusal that ended it. */
async function fill(add) {
  for (let count = 0; ; count++) {
    const refusal = await add(count).then(
      () => undefined,
      (error) => error,
    )
    if (refusal !== undefined) return { count, status: refusal.status }
  }
}

async function lockOut(throttle) {
  for (let count = 0; count < 2; count++) await throttle.attempt('victim', '192.0.2.1', wrong)
  return () => expect(throttle.attempt('victim', '192.0.2.1', async () => true)).rejects.toMatchObject({ status: 429 })
}

afterEach(() => jest.restoreAllMocks())

it('refuses one owner first and everyone last, drops nothing, and has room again when entries end', async () => {
  const state = createMemoryState()
  await state.set('pkce:first', 'kept', 60, 'owner')
  const flood = (owner) => fill((count) => state.set(`pkce:${owner(count)} ${count}`, '', 60, owner(count)))
  expect(await flood(() => 'one')).toEqual({ count: TABLE_SHARE.each, status: 429 })
  expect(await flood((count) => `many ${count}`)).toEqual({
    count: TABLE_SHARE.total - TABLE_SHARE.each - 1,
    status: 503,
  })
  await state.set('other:kind', '', 60)
  expect(await state.get('pkce:first')).toBe('kept')
  jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000)
  await state.set('pkce:later', '', 60, 'one')
})

it('keeps a lockout through a flood of other names, and tries no guess that it could not count', async () => {
  const throttle = new GuessThrottle(createMemoryState(), SETTINGS, 'passwords')
  const expectLocked = await lockOut(throttle)
  const flood = await fill((count) => throttle.attempt(`name ${count}`, `2001:db8::${count.toString(16)}`, wrong))
  expect(flood).toEqual({ count: TABLE_SHARE.each, status: 429 })
  await expectLocked()
  const guess = jest.fn(async () => true)
  await expect(throttle.attempt('another', '2001:db8::1', guess)).rejects.toMatchObject({ status: 429 })
  expect(guess).not.toHaveBeenCalled()
  expect(await throttle.attempt('victim', '192.0.2.2', guess)).toBe(true)
})

it('never takes from its own copy what the shared store has given to another', async () => {
  const shared = createMemoryState()
  const [one, other] = [withOwnCopy(shared), withOwnCopy(shared)]
  await one.set('pkce:a', 'once', 60)
  expect([await other.take('pkce:a'), await one.take('pkce:a')]).toEqual(['once', undefined])
})
