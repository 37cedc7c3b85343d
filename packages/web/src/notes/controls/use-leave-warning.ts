import { useLayoutEffect } from 'preact/hooks'

/** Has the browser ask before the tab closes or reloads, whenever `wouldLose` says so at that moment. */
export function useLeaveWarning(wouldLose: () => boolean): void {
  useLayoutEffect(() => {
    function warn(event: BeforeUnloadEvent): void {
      if (!wouldLose()) return
      event.preventDefault()
      // Older browsers look at this alone.
      event.returnValue = true
    }
    window.addEventListener('beforeunload', warn)
    return () => window.removeEventListener('beforeunload', warn)
  })
}
