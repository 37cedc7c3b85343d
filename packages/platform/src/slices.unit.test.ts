import { letOthersIn, slicesOf } from './slices'

/** Spends a slice without any real time passing. */
function withClock(test) {
  let now = 0
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => now)
  return test((milliseconds) => (now += milliseconds)).finally(() => clock.mockRestore())
}

it('gives the event loop a turn after each slice, however many loops are at work', () =>
  withClock(async (spend) => {
    const stepsByTurn = [0]
    let isOver = false
    const countTurn = () => isOver || (stepsByTurn.push(0) && setImmediate(countTurn))
    setImmediate(countTurn)
    const work = async () => {
      for (let step = 0; step < 10; step++) {
        await letOthersIn()
        spend(8)
        stepsByTurn[stepsByTurn.length - 1]++
      }
    }
    const loops = []
    for (let count = 0; count < 20; count++) {
      loops.push(work())
      await new Promise((resolve) => process.nextTick(resolve))
    }
    await Promise.all(loops)
    isOver = true
    expect(stepsByTurn.reduce((sum, steps) => sum + steps)).toBe(200)
    expect(Math.max(...stepsByTurn)).toBeLessThanOrEqual(6)
  }))

it('cuts by count and by bytes, and leaves no entry out', () => {
  const slices = slicesOf([1, 1, 1, 1, 9, 20, 5, 5], { count: 3, bytes: 10 }, (bytes) => bytes)
  expect([...slices]).toEqual([[1, 1, 1], [1, 9], [20], [5, 5]])
})
