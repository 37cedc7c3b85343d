import { BadRequest, HttpError } from '@notewarden/platform'

const DEFAULT_LENGTH = 100_000_000

/** Both ends are included. */
export interface ByteRange {
  start: number
  end: number
}

/** The apps ask for an open range, and give its exact length in a header of their own. */
export function parseRange(range: string | undefined, chunkSize: string | undefined, size: number): ByteRange {
  const [, first = '', last = ''] = /^bytes=(\d{0,16})-(\d{0,16})$/i.exec(range?.trim() ?? '') ?? []
  if (first === '' && last === '') throw new BadRequest('Send one range, such as "Range: bytes=0-".')
  if (!/^\d{0,16}$/.test(chunkSize ?? '')) throw new BadRequest('x-chunk-size must be a number.')

  const start = first === '' ? Math.max(size - Number(last), 0) : Number(first)
  const askedEnd = first === '' || last === '' ? Infinity : Number(last)
  const end = Math.min(askedEnd, start + (Number(chunkSize) || DEFAULT_LENGTH) - 1, size - 1)
  if (start <= end) return { start, end }
  const refusal = new HttpError(416, `The range lies outside the file, which has ${size} bytes.`)
  refusal.headers['Content-Range'] = `bytes */${size}`
  throw refusal
}
