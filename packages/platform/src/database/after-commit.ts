import { errorMessage } from '../operator-error'

/** The changes are on disk by now, so an action that throws must fail neither its transaction nor the next. */
export function runAfterCommit(actions: readonly (() => void)[]): void {
  for (const action of actions) {
    try {
      action()
    } catch (error) {
      process.emitWarning(`An action after a commit failed: ${errorMessage(error)}`)
    }
  }
}
