import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { parseRange } from './range'

it('gives a range inside the file, a 400 or a 416', () => {
  const ranges = damaged('bytes=0-', 'bytes=5-90', 'bytes=-7', 'bytes=9999999999999999-')
  const chunkSizes = fc.option(damaged('0', '17'), { nil: undefined, freq: 2 })
  const property = fc.property(ranges, chunkSizes, fc.nat(200), (header, chunkSize, size) => {
    let range
    try {
      range = parseRange(header, chunkSize, size)
    } catch (error) {
      return [400, 416].includes(error.status)
    }
    const { start, end } = range
    return Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end < size
  })
  fc.assert(property, fuzzRuns(2000))
})
