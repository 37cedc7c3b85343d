import type { VNode } from 'preact'
import { useLayoutEffect, useState } from 'preact/hooks'
import { useScreen } from '../actions/screen-context'
import { fetched } from '../controls/fetched'
import { useLeaveWarning } from '../controls/use-leave-warning'
import { isProtected } from '../library/note-text'
import { useProtection } from '../protection/protection'
import type { Combination } from './conflict-dialog'

const ConflictDialog = fetched(async () => (await import('./conflict-dialog')).ConflictDialog)

/** Shows the conflict of this copy, if any. A combined text outlives the dialog, until it is kept or discarded. */
export function Comparison({ copyUuid, onClose }: { copyUuid: string | undefined; onClose: () => void }): VNode | null {
  const { notebook, catalog } = useScreen()
  const protection = useProtection()
  const [combinations, setCombinations] = useState<Record<string, Combination | undefined>>({})
  useLeaveWarning(() => Object.values(combinations).some(Boolean))
  // Another device may resolve it while this one is combining the texts.
  const conflict = catalog.conflicts.find(({ copy }) => copy.uuid === copyUuid) ?? combinations[copyUuid ?? '']?.of
  const isHidden =
    conflict !== undefined && isProtected(notebook.items.get(conflict.copy.uuid) ?? conflict.copy, notebook.items)
  const isShown = conflict !== undefined && (!isHidden || protection.isOpen)
  useLayoutEffect(() => {
    if (copyUuid !== undefined && !isShown) onClose()
  }, [copyUuid, isShown])
  if (!isShown) return null

  const { uuid } = conflict.copy
  function combine(combined: Combination | undefined): void {
    if (isHidden) protection.prolong()
    setCombinations((earlier) => ({ ...earlier, [uuid]: combined }))
  }
  return (
    <ConflictDialog
      key={uuid}
      conflict={conflict}
      combined={combinations[uuid]}
      onCombine={combine}
      onClose={onClose}
    />
  )
}
