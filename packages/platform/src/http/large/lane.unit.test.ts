import { Lane, MAX_WAITING_PER_ACCOUNT, MAX_WAIT_MILLISECONDS } from './lane'

beforeEach(() => jest.useFakeTimers())
afterEach(() => jest.useRealTimers())

const BUSY = { status: 503, headers: { 'Retry-After': '5' } }

it('lets accounts take turns', async () => {
  const lane = new Lane(1)
  await lane.enter('first')
  const order = []
  const turns = ['a', 'a', 'a', 'b', 'c'].map(async (account) => {
    await lane.enter(account)
    order.push(account)
    lane.leave()
  })
  lane.leave()
  await Promise.all(turns)
  expect(order.join('')).toBe('abcaa')
  expect([lane.tryEnter(), lane.tryEnter()]).toEqual([true, false])
})

it('refuses a request that waits too long or behind too many of its own, and loses no place', async () => {
  const lane = new Lane(1)
  await lane.enter('first')
  const waiting = Promise.allSettled(Array.from({ length: MAX_WAITING_PER_ACCOUNT }, () => lane.enter('a')))
  await expect(lane.enter('a')).rejects.toMatchObject(BUSY)
  jest.advanceTimersByTime(MAX_WAIT_MILLISECONDS)
  for (const outcome of await waiting) expect(outcome).toMatchObject({ reason: BUSY })
  lane.leave()
  expect([lane.tryEnter(), lane.tryEnter()]).toEqual([true, false])
})
