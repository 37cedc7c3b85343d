import { nextDelay } from './back-off'

it('doubles the delay up to 15 seconds, and starts over after a steady run', () => {
  let delay
  expect(Array.from({ length: 8 }, () => (delay = nextDelay(delay, 1)))).toEqual([0.25, 0.5, 1, 2, 4, 8, 15, 15])
  expect(nextDelay(delay, 10)).toBe(0.25)
})
