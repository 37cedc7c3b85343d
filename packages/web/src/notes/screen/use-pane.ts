import { useLayoutEffect, useState } from 'preact/hooks'

export type Pane = 'list' | 'tags' | 'note'

/** Where each pane covers the list. The same widths as in the style sheet. */
const COVERS_LIST = { tags: '(width < 64rem)', note: '(width < 44rem)' }

function paneInHistory(): Pane {
  return (history.state as { pane?: Pane } | null)?.pane ?? 'list'
}

/** The pane in front. One that covers the list is an entry in the history, so the back button returns to the list. */
export function usePane(): [Pane, (pane: Pane) => void] {
  const [pane, setPane] = useState<Pane>('list')

  useLayoutEffect(() => {
    if (paneInHistory() !== 'list') history.replaceState(null, '')
    const follow = (): void => setPane(paneInHistory())
    window.addEventListener('popstate', follow)
    return () => window.removeEventListener('popstate', follow)
  }, [])

  function show(next: Pane): void {
    setPane(next)
    const isCovered = paneInHistory() !== 'list'
    if (next !== 'list' && matchMedia(COVERS_LIST[next]).matches) {
      history[isCovered ? 'replaceState' : 'pushState']({ pane: next }, '')
    } else if (isCovered) {
      // Going back takes a moment, in which a second call must not go back further.
      history.replaceState(null, '')
      history.back()
    }
  }

  return [pane, show]
}
