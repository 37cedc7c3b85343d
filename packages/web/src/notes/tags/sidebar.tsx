import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { AttachmentList } from '../attachments/attachment-list'
import { titleOf } from '../library/note-text'
import type { Place, Shelf } from '../library/catalog'
import { Icon, IconButton, type IconName } from '../controls/icons'
import { Modal } from '../controls/modal'
import { useScreen } from '../actions/screen-context'
import { NameDialog } from './name-dialog'
import { TAG } from '../library/tags'
import './tags.css'

const DEEPEST_INDENT = 5

export const SHELVES: Record<Shelf, { name: string; icon: IconName; whenEmpty: string }> = {
  notes: { name: 'All notes', icon: 'note', whenEmpty: 'No notes here yet.' },
  archive: { name: 'Archived', icon: 'archive', whenEmpty: 'Nothing is archived.' },
  trash: { name: 'Trash', icon: 'trash', whenEmpty: 'The trash is empty.' },
}

interface EntryProps {
  icon: IconName
  name: string
  count: number
  depth?: number
  isCurrent?: boolean
  onClick: () => void
}

function Entry({ icon, name, count, depth = 0, isCurrent, onClick }: EntryProps): VNode {
  return (
    <li aria-level={depth + 1} style={{ marginLeft: `${Math.min(depth, DEEPEST_INDENT)}rem` }}>
      <button aria-current={isCurrent ? 'true' : undefined} onClick={onClick}>
        <Icon name={icon} />
        <span>{name}</span> {count > 0 && <small>{count.toLocaleString()}</small>}
      </button>
    </li>
  )
}

interface Props {
  place: Place
  onPlace: (place: Place) => void
  onBack: () => void
}

export function Sidebar({ place, onPlace, onBack }: Props): VNode {
  const { notebook, catalog, attempt } = useScreen()
  const [dialog, setDialog] = useState<'new-tag' | 'files'>()
  const close = (): void => setDialog(undefined)

  return (
    <nav class="sidebar" aria-label="Tags and folders">
      <div class="pane-bar">
        <IconButton icon="back" label="Back to the list" class="narrow-only" onClick={onBack} />
        <span class="sidebar-name">
          <Icon name="shield" /> Notewarden
        </span>
      </div>
      <ul class="places">
        {(Object.keys(SHELVES) as Shelf[]).map((shelf) => (
          <Entry
            key={shelf}
            icon={SHELVES[shelf].icon}
            name={SHELVES[shelf].name}
            count={catalog.counts[shelf]}
            isCurrent={place.shelf === shelf && place.tag === undefined}
            onClick={() => onPlace({ shelf })}
          />
        ))}
        {catalog.files.length > 0 && (
          <Entry icon="clip" name="Files" count={catalog.files.length} onClick={() => setDialog('files')} />
        )}
      </ul>
      <div class="sidebar-heading">
        <h2>Tags</h2>
        {!notebook.isReadOnly && <IconButton icon="plus" label="New tag" onClick={() => setDialog('new-tag')} />}
      </div>
      <ul class="places">
        {catalog.tags.map(({ item, depth, count }) => (
          <Entry
            key={item.uuid}
            icon="tag"
            name={titleOf(item.content)}
            count={count}
            depth={depth}
            isCurrent={place.tag === item.uuid}
            onClick={() => onPlace({ shelf: 'notes', tag: item.uuid })}
          />
        ))}
      </ul>
      {dialog === 'new-tag' && (
        <NameDialog
          title="New tag"
          verb="Create"
          isTaken={(name) => catalog.tags.some(({ path }) => path === name)}
          onName={(title) => attempt(() => notebook.create(TAG, { title }))}
          onClose={close}
        />
      )}
      {dialog === 'files' && (
        <Modal title="Files" onClose={close}>
          <AttachmentList files={catalog.files} isReadOnly={notebook.isReadOnly} />
        </Modal>
      )}
    </nav>
  )
}
