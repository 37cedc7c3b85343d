import type { ErrorBody, ErrorTag } from '@notewarden/protocol'
import { errorCode } from '../../operator-error'

/** An answer that is no fault of ours. There is no 403: the apps replace its message with one about rate limits. */
export class HttpError extends Error {
  readonly headers: Record<string, string> = {}

  constructor(
    readonly status: number,
    message: string,
    readonly tag?: ErrorTag,
    readonly payload?: Record<string, string>,
  ) {
    super(message)
  }

  toBody(): ErrorBody {
    return { error: { tag: this.tag, message: this.message, payload: this.payload } }
  }
}

export class BadRequest extends HttpError {
  constructor(message: string, tag?: ErrorTag) {
    super(400, message, tag)
  }
}

export class NoSpace extends BadRequest {
  constructor(message: string) {
    super(message, 'no-space')
  }
}

/** On most routes this makes the apps ask for the password again. */
export class Unauthorized extends HttpError {
  constructor(message: string, tag?: ErrorTag, payload?: Record<string, string>) {
    super(401, message, tag, payload)
  }
}

export class NotFound extends HttpError {
  constructor(message: string) {
    super(404, message)
  }
}

export class TooLarge extends HttpError {
  constructor(maxBytes: number) {
    super(413, `The request is larger than the limit of ${maxBytes} bytes.`)
  }
}

export class TooManyRequests extends HttpError {
  constructor(what: string, seconds: number) {
    const wait = Math.max(1, Math.ceil(seconds))
    super(429, `Too many ${what}. Try again in ${wait < 120 ? `${wait} seconds` : `${Math.ceil(wait / 60)} minutes`}.`)
    this.headers['Retry-After'] = String(wait)
  }
}

export class TooManyAtOnce extends HttpError {
  constructor(limit: string) {
    super(429, `${limit} Try again in a moment.`)
    this.headers['Retry-After'] = '5'
  }
}

export class Unavailable extends HttpError {
  constructor(message: string, cause?: unknown) {
    super(503, message)
    this.cause = cause
    this.headers['Retry-After'] = '5'
  }
}

const DISK_FULL_CODES = ['ENOSPC', 'EDQUOT', 'SQLITE_FULL', 'ER_DISK_FULL', 'ER_RECORD_FILE_FULL']

export function isDiskFull(error: unknown): boolean {
  return DISK_FULL_CODES.includes(errorCode(error) ?? '')
}

export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error
  // The router throws this for a path such as /%E0.
  if (error instanceof URIError) return new BadRequest('The path is not correctly percent-encoded.')
  if (isDiskFull(error)) {
    return new HttpError(507, "The server's disk is full, so nothing was saved. Tell its operator.")
  }
  if (/^SQLITE_(BUSY|IOERR)/.test(errorCode(error) ?? '')) {
    return new Unavailable('The database cannot be used right now. Try again in a moment.', error)
  }
  return new HttpError(500, 'The server failed. Its log has the cause.')
}
