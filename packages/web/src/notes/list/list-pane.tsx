import type { VNode } from 'preact'
import { useMemo, useRef } from 'preact/hooks'
import { titleOf } from '../library/note-text'
import { confirmDeletion } from '../actions/deletion'
import { useSyncStatus } from '../actions/use-sync-status'
import { Icon, IconButton } from '../controls/icons'
import { useScreen } from '../actions/screen-context'
import { useShortcuts } from '../controls/shortcuts'
import { SHELVES } from '../tags/sidebar'
import { TagActions } from '../tags/tag-actions'
import type { Place } from '../library/catalog'
import { NoteList } from './note-list'
import './list.css'

interface Props {
  place: Place
  query: string
  selected: string | undefined
  onQuery: (query: string) => void
  onSelect: (uuid: string) => void
  onNewNote: () => void
  onShowTags: () => void
}

export function focusList(): void {
  document.querySelector<HTMLElement>('.note-list')?.focus()
}

/** Before a first sync has ended, an empty list does not mean an empty account. */
function WhyEmpty({ place }: { place: Place }): VNode {
  const { catalog } = useScreen()
  const status = useSyncStatus()
  const hasAnyNote = Object.values(catalog.counts).some((count) => count > 0)
  if (hasAnyNote || status === 'synced' || status === 'local') return <>{SHELVES[place.shelf].whenEmpty}</>
  return <>{status === 'syncing' ? 'Fetching your notes…' : 'Your notes have not been fetched yet.'}</>
}

export function ListPane({ place, query, selected, onQuery, onSelect, onNewNote, onShowTags }: Props): VNode {
  const screen = useScreen()
  const { notebook, catalog, openNote } = screen
  const search = useRef<HTMLInputElement>(null)
  const notes = useMemo(() => catalog.find(place, query), [catalog, place, query])
  const tag = notebook.items.get(place.tag ?? '')
  const emptyTrash = (): void =>
    confirmDeletion(
      screen,
      catalog.find(place, '').map(({ item }) => item),
    )
  useShortcuts({
    'Control+K': () => {
      search.current?.focus()
      search.current?.select()
    },
  })

  function enterList(event: KeyboardEvent): void {
    if (!['ArrowDown', 'Enter'].includes(event.key) || event.isComposing || notes[0] === undefined) return
    event.preventDefault()
    onSelect(notes[0].item.uuid)
    focusList()
  }

  return (
    <section class="list-pane" aria-labelledby="place">
      <div class="pane-bar">
        <IconButton icon="menu" label="Tags and folders" class="narrow-only" onClick={onShowTags} />
        <h1 id="place">{tag ? titleOf(tag.content) : SHELVES[place.shelf].name}</h1>
        {!notebook.isReadOnly && (
          <>
            {tag && <TagActions tag={tag} />}
            {place.shelf === 'trash' && catalog.counts.trash > 0 && (
              <IconButton icon="trash" label="Empty the trash" onClick={emptyTrash} />
            )}
            <IconButton icon="plus" label="New note" keys="Alt+Shift+N" class="primary" onClick={onNewNote} />
          </>
        )}
      </div>
      <div class="note-search">
        <Icon name="search" />
        <input
          type="search"
          aria-label="Search"
          aria-keyshortcuts="Control+K"
          placeholder="Search"
          autocomplete="off"
          ref={search}
          value={query}
          onInput={({ currentTarget }) => onQuery(currentTarget.value)}
          onKeyDown={enterList}
        />
      </div>
      <p class="list-count" aria-live="polite">
        {query.trim() ? `${notes.length.toLocaleString()} found` : notes.length === 0 && <WhyEmpty place={place} />}
      </p>
      <NoteList
        notes={notes}
        selected={selected}
        scope={`${place.tag ?? place.shelf} ${query}`}
        onSelect={onSelect}
        onOpen={(uuid, byKeyboard) => openNote(uuid, byKeyboard ? 'text' : undefined)}
      />
    </section>
  )
}
