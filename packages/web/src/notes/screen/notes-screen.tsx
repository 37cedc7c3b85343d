import { ITEMS_KEY } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useState } from 'preact/hooks'
import { ConfirmDialog, type Question } from '../../base/confirm-dialog'
import { NotePane } from '../editor/note-pane'
import { NOTE, isProtected } from '../library/note-text'
import { focusText } from '../editor/text-editor'
import { useAutosave } from '../editor/use-autosave'
import { Catalog, type Place } from '../library/catalog'
import { ListPane, focusList } from '../list/list-pane'
import { Sidebar } from '../tags/sidebar'
import { tagNote } from '../library/tags'
import type { Workspace } from '../workspace/workspace'
import { Icon, IconButton } from '../controls/icons'
import { explain } from '../../base/explain'
import { ScreenContext, type Field, type Screen } from '../actions/screen-context'
import { useShortcuts } from '../controls/shortcuts'
import { useLeaveWarning } from '../controls/use-leave-warning'
import { useRenderOn } from '../controls/use-render-on'
import { Comparison } from '../conflicts/comparison'
import { UndoHistories } from '../editor/undo-histories'
import { useStrayInputGuard } from '../editor/use-stray-input-guard'
import { Uploads } from '../library/uploads'
import { useProtection } from '../protection/protection'
import { StatusBar } from './status-bar'
import { usePane, type Pane } from './use-pane'
import './notes-screen.css'

const ALL_NOTES: Place = { shelf: 'notes' }

interface Props {
  workspace: Workspace
  onOpenSettings: () => void
}

interface Selection {
  uuid: string
  /** Stays when a conflict moves the typed text into a copy, so that the editor does too. */
  editorKey: string
  focus?: Field
}

function selectionOf(uuid: string, present: Selection | undefined, focus?: Field): Selection {
  if (present?.uuid === uuid) return { ...present, focus }
  return { uuid, focus, editorKey: present?.editorKey === uuid ? `${uuid} again` : uuid }
}

/** The focus must not stay behind in a pane that has just been covered. */
function moveFocusInto(pane: Pane): void {
  const { activeElement } = document
  if (activeElement !== document.body && activeElement?.getClientRects().length) return
  if (pane === 'list') focusList()
  else document.querySelector<HTMLElement>(pane === 'tags' ? '.sidebar [aria-current]' : '.note-pane')?.focus()
}

/** They are stored, but only in this browser, which may be a private window. */
function hasUnsentEdits({ api, notebook }: Workspace): boolean {
  return api !== undefined && notebook.unsynced().some(({ payload }) => payload.content_type !== ITEMS_KEY)
}

export function NotesScreen({ workspace, onOpenSettings }: Props): VNode {
  const { notebook } = workspace
  const changes = useRenderOn(notebook)
  const catalog = useMemo(() => new Catalog(notebook), [notebook, changes])
  const drafts = useAutosave(workspace)
  const uploads = useMemo(() => new Uploads(notebook), [notebook])
  const histories = useMemo(() => new UndoHistories(), [notebook])
  const protection = useProtection()
  const [pane, showPane] = usePane()
  const [chosenPlace, setPlace] = useState<Place>(ALL_NOTES)
  const [query, setQuery] = useState('')
  const [selection, setSelection] = useState<Selection>()
  const [comparedCopy, setComparedCopy] = useState<string>()
  const [question, setQuestion] = useState<Question>()
  const [failure, setFailure] = useState<string>()
  const [running, setRunning] = useState(0)
  const place = chosenPlace.tag === undefined || notebook.items.has(chosenPlace.tag) ? chosenPlace : ALL_NOTES
  const note = notebook.items.get(selection?.uuid ?? '')

  const screen: Screen = {
    workspace,
    notebook,
    catalog,
    drafts,
    uploads,
    ask: setQuestion,
    attempt(work) {
      setFailure(undefined)
      setRunning((count) => count + 1)
      work()
        .catch((error: unknown) => setFailure(explain(error)))
        .finally(() => setRunning((count) => count - 1))
    },
    change: (uuid, edit) => screen.attempt(() => drafts.flush().then(() => notebook.update(uuid, edit))),
    openNote(uuid, focus) {
      setSelection((present) => selectionOf(uuid, present, focus))
      showPane('note')
    },
    closeNote() {
      setSelection(undefined)
      showPane('list')
    },
    compare: ({ copy }) =>
      screen.attempt(async () => {
        await drafts.flush()
        if (!isProtected(copy, notebook.items) || (await protection.confirm())) setComparedCopy(copy.uuid)
      }),
  }

  function newNote(): void {
    if (notebook.isReadOnly) return
    // At once, so that what is typed next cannot land in the note that was open.
    setSelection(undefined)
    setQuery('')
    if (place.shelf !== 'notes') setPlace(ALL_NOTES)
    screen.attempt(async () => {
      const uuid = await notebook.create(NOTE, { title: '', text: '', noteType: 'plain-text' })
      screen.openNote(uuid, 'title')
      if (place.tag !== undefined) await tagNote(notebook, place.tag, uuid)
    })
  }

  function goTo(next: Place): void {
    setPlace(next)
    setQuery('')
    screen.closeNote()
  }

  useShortcuts({
    'Alt+Shift+N': newNote,
    'Control+S': () => screen.attempt(() => drafts.flush().then(() => workspace.syncNow())),
    Escape: () => {
      showPane('list')
      focusList()
    },
  })
  useLayoutEffect(() => {
    drafts.saveNow()
    if (selection?.focus === 'title') document.querySelector<HTMLElement>('.note-title')?.focus()
    if (selection?.focus === 'text') focusText()
  }, [selection])
  useLayoutEffect(
    () =>
      drafts.onMove((from, to) =>
        setSelection((present) => (present?.uuid === from ? { uuid: to, editorKey: present.editorKey } : present)),
      ),
    [drafts],
  )
  useStrayInputGuard()
  useLeaveWarning(() => !drafts.isEmpty || !uploads.isEmpty || hasUnsentEdits(workspace))
  useLayoutEffect(() => moveFocusInto(pane), [pane])

  return (
    <ScreenContext.Provider value={screen}>
      <div class="notes-screen" data-pane={pane === 'note' && note === undefined ? 'list' : pane}>
        <Sidebar place={place} onPlace={goTo} onBack={() => showPane('list')} />
        <ListPane
          place={place}
          query={query}
          selected={selection?.uuid}
          onQuery={setQuery}
          onSelect={(uuid) => setSelection((present) => selectionOf(uuid, present))}
          onNewNote={newNote}
          onShowTags={() => showPane('tags')}
        />
        <main class="note-pane" aria-label="Note" tabIndex={-1}>
          {note ? (
            <NotePane key={selection?.editorKey} note={note} histories={histories} onBack={() => showPane('list')} />
          ) : (
            <div class="nothing">
              <Icon name="note" />
              <p>{notebook.isReadOnly ? 'Choose a note.' : 'Choose a note, or start one with Alt+Shift+N.'}</p>
            </div>
          )}
        </main>
        {failure !== undefined && (
          <div class="failure-toast bad" role="alert">
            {failure}
            <IconButton icon="close" label="Dismiss" onClick={() => setFailure(undefined)} />
          </div>
        )}
        <StatusBar isBusy={running > 0} onOpenSettings={onOpenSettings} />
        <Comparison copyUuid={comparedCopy} onClose={() => setComparedCopy(undefined)} />
        {question && <ConfirmDialog question={question} onClose={() => setQuestion(undefined)} />}
      </div>
    </ScreenContext.Provider>
  )
}
