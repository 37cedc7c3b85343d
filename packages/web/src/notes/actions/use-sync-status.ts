import { useMemo } from 'preact/hooks'
import { useRenderOn } from '../controls/use-render-on'
import type { SyncStatus } from '../workspace/workspace'
import { useScreen } from './screen-context'

export function useSyncStatus(): SyncStatus {
  const { workspace, catalog } = useScreen()
  const statuses = useMemo(() => ({ onChange: (listener: () => void) => workspace.onStatus(listener) }), [workspace])
  const changes = useRenderOn(statuses)
  // It looks through every item, which is too much for each key press.
  return useMemo(() => workspace.status(), [workspace, catalog, changes])
}
