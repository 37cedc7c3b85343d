import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { titleOf } from '../library/note-text'
import type { Workspace } from '../workspace/workspace'
import { followSharedEdits } from './follow'

/** Keeps the account's links up to date, and tells their owner of those that had to stop. */
export function StoppedLinks({ workspace }: { workspace: Workspace }): VNode | null {
  const [stopped, setStopped] = useState<string[]>([])
  useEffect(() => {
    let known: string[] = []
    return followSharedEdits(workspace, (uuids) => {
      const fresh = uuids.filter((uuid) => !known.includes(uuid))
      known = uuids
      if (fresh.length > 0) setStopped((earlier) => [...new Set([...earlier, ...fresh])])
    })
  }, [workspace])
  const notes = stopped.flatMap((uuid) => workspace.notebook.items.get(uuid) ?? [])
  if (notes[0] === undefined) return null
  const others = notes.length > 1 ? ` and ${notes.length - 1} more` : ''
  return (
    <div class="sync-banner warning">
      <p role="alert">
        “{titleOf(notes[0].content)}”{others} became protected, so sharing has stopped. See Settings, Shared links.
      </p>
      <button onClick={() => setStopped([])}>Dismiss</button>
    </div>
  )
}
