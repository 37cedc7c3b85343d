export interface Skip {
  /** A regular expression for a test's full title. It is text, because it travels to the browser. */
  title: string
  reason: string
}

export const SKIPPED_UPSTREAM = 'Its authors have switched it off.'

export const SKIPS: Skip[] = [
  {
    title: '^mfa service ',
    reason: "It is out of step with the library's own second-factor methods, and throws inside the client.",
  },
  {
    title: '^account recovery (?!.*if user has none)',
    reason: "It is out of step with the library's own recovery methods, and throws inside the client.",
  },
  {
    title: 'breaching the sync calls per minute',
    reason: "It tests a counter in the client, which starts afresh whenever the clock's minute changes.",
  },
]
