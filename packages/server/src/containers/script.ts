import { errorMessage } from '@notewarden/platform/settings'

/** Runs one of the image's small programs. A failure is its message and exit code 1. */
export function runScript(work: () => void | Promise<void>): void {
  Promise.resolve()
    .then(work)
    .catch((error: unknown) => {
      console.error(errorMessage(error))
      process.exitCode = 1
    })
}
