import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { titleOf } from '../library/note-text'
import { Icon } from '../controls/icons'
import { useScreen } from '../actions/screen-context'
import { useRenderOn } from '../controls/use-render-on'

const LABELS = {
  local: 'Saved in this browser',
  syncing: 'Syncing…',
  synced: 'Synced',
  offline: 'Offline. Changes are kept in this browser.',
  'signed-out': 'Signed out. Changes are kept in this browser.',
  failed: 'Sync failed. Changes are kept in this browser.',
}

const REFUSALS: Record<string, string> = {
  too_large: 'it is too large',
  readonly_error: 'this session may only read',
}

function items(count: number): string {
  return count === 1 ? '1 item' : `${count.toLocaleString()} items`
}

export function StatusBar({ isBusy, onOpenSettings }: { isBusy: boolean; onOpenSettings: () => void }): VNode {
  const { workspace, notebook, catalog, drafts, openNote, compare } = useScreen()
  const statuses = useMemo(() => ({ onChange: (listener: () => void) => workspace.onStatus(listener) }), [workspace])
  const statusChanges = useRenderOn(statuses)
  useRenderOn(drafts)
  // Both look through every item, which is too much for each key press.
  const [status, unsynced] = useMemo(() => [workspace.status(), notebook.unsynced()] as const, [catalog, statusChanges])
  const [conflict] = catalog.conflicts
  const refused = unsynced.filter(({ pending }) => pending?.refusal !== undefined)
  const firstRefused = notebook.items.get(refused[0]?.uuid ?? '')
  const reason = refused[0]?.pending?.refusal ?? ''

  function label(): string {
    if (drafts.failure !== undefined) return 'Not saved'
    if (isBusy || !drafts.isEmpty) return 'Saving…'
    if (status !== 'synced' || unsynced.length === 0) return LABELS[status]
    return unsynced.length > refused.length ? LABELS.syncing : 'Some changes are only in this browser'
  }

  return (
    <footer class="status-bar">
      <button onClick={onOpenSettings}>
        <Icon name="settings" /> Settings
      </button>
      {notebook.isReadOnly && (
        <p class="warning">
          Read-only: this account uses encryption {notebook.encryptionVersion}. Upgrade it in an official app.
        </p>
      )}
      {notebook.unreadableCount > 0 && (
        <p class="warning" title="They belong to a vault, or were encrypted under an earlier password.">
          {items(notebook.unreadableCount)} cannot be decrypted here, and stay{notebook.unreadableCount === 1 && 's'}{' '}
          untouched.
        </p>
      )}
      {refused.length > 0 && (
        <p class="bad">
          The server refused {items(refused.length)}: {REFUSALS[reason] ?? reason}.{' '}
          {firstRefused?.type === 'Note' && (
            <button onClick={() => openNote(firstRefused.uuid)}>Open “{titleOf(firstRefused.content)}”</button>
          )}
        </p>
      )}
      {conflict && (
        <p class="warning" role="alert">
          {catalog.conflicts.length === 1
            ? `“${titleOf(conflict.original.content)}” has a conflict.`
            : `There are ${catalog.conflicts.length} conflicts.`}{' '}
          <button onClick={() => compare(conflict)}>Resolve</button>
        </p>
      )}
      {drafts.failure !== undefined && (
        <p class="bad" role="alert">
          Your typing could not be stored. Copy it before you leave. {drafts.failure}{' '}
          <button onClick={() => drafts.saveNow()}>Try again</button>
        </p>
      )}
      <p class="sync-status" role="status" data-status={status}>
        {label()}
      </p>
    </footer>
  )
}
