import { Unavailable } from '../http/wire/errors'
import { explainFailure } from './failures'

it('names the cause of an outage, without a stack trace', () => {
  const outage = new Unavailable('The file store failed.', new Error('The specified bucket does not exist'))
  expect(explainFailure(outage)).toBe('The file store failed. The cause: The specified bucket does not exist')
})

it.each(['EFBIG', 'EIO', 'EPIPE', 'SQLITE_CORRUPT'])('gives one sentence for %s', (code) => {
  expect(explainFailure(Object.assign(new Error('no'), { code }))).toMatch(/^Notewarden cannot go on \(no\): .*\.$/)
})
