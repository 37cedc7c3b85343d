import { ITEMS_KEY } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useMemo } from 'preact/hooks'
import { t } from '../../text/translate'
import { exportAllCommand } from '../actions/note-commands'
import { ScreenContext } from '../actions/screen-context'
import { useAppearance } from '../appearance/appearance'
import { appearanceCommands } from '../appearance/appearance-settings'
import { useCommands, type Command } from '../controls/commands'
import { Icon } from '../controls/icons'
import { CommandButton } from '../controls/menu'
import { describeKeys, useShortcuts } from '../controls/shortcuts'
import { useLeaveWarning } from '../controls/use-leave-warning'
import { NotePane } from '../editor/note-pane'
import { UndoHistories } from '../editor/undo-histories'
import { useStrayInputGuard } from '../editor/use-stray-input-guard'
import { isInHostedEditor, useFreshTheme } from '../extensions'
import { ListPane, focusList } from '../list/list-pane'
import { Sidebar } from '../tags/sidebar'
import type { Workspace } from '../workspace/workspace'
import { Palette } from './palette'
import { PaneEdge } from './pane-edge'
import { StatusBar } from './status-bar'
import { useFirstScreen } from './use-first-screen'
import type { Pane } from './use-navigation'
import { useScreenState } from './use-screen-state'
import { useVisibleHeight } from './use-visible-height'
import './notes-screen.css'

const NEW_NOTE_KEYS = 'Alt+Shift+N'
const PALETTE_KEYS = 'Control+O'

interface Props {
  workspace: Workspace
  onOpenSettings: () => void
  onImport: () => void
}

/** The focus must not stay behind in a pane that has just been covered, or on a button that has gone. */
function moveFocusInto(pane: Pane): void {
  const { activeElement } = document
  if (activeElement !== document.body && activeElement?.getClientRects().length) return
  if (pane === 'tags') document.querySelector<HTMLElement>('.sidebar [aria-current]')?.focus()
  else focusList()
  if (document.activeElement === activeElement) document.querySelector<HTMLElement>('.note-pane')?.focus()
}

/** Escape goes from the text to the list. A Tab right after it goes on from the text, to what stands below it. */
function leaveText(): void {
  if (!document.activeElement?.matches('.note-text')) return
  function onNextKey({ key, shiftKey }: KeyboardEvent): void {
    if (key === 'Tab' && !shiftKey && document.activeElement?.matches('.note-list')) {
      document.querySelector<HTMLElement>('.after-text')?.focus({ preventScroll: true })
    }
  }
  document.addEventListener('keydown', onNextKey, { once: true, capture: true })
}

/** They are stored, but only in this browser, which may be a private window. */
function hasUnsentEdits({ api, notebook }: Workspace): boolean {
  return api !== undefined && notebook.unsynced().some(({ payload }) => payload.content_type !== ITEMS_KEY)
}

export function NotesScreen({ workspace, onOpenSettings, onImport }: Props): VNode {
  const { screen, navigation, search, listed, note, isBusy, overlays } = useScreenState(workspace)
  const { notebook, drafts, uploads } = screen
  const { position, go, adjust } = navigation
  const appearance = useAppearance()
  const { isSidebarFolded, isListFolded } = appearance.looks
  const histories = useMemo(() => new UndoHistories(), [notebook])
  const pane = position.pane === 'note' && note === undefined ? 'list' : position.pane
  const showList = (): void => adjust({ pane: 'list' })

  const palette: Command = {
    label: t('Go to anything'),
    icon: 'command',
    keys: PALETTE_KEYS,
    run: () => screen.showDialog((close) => <Palette onClose={close} />),
  }
  const foldSidebar: Command = {
    label: isSidebarFolded ? t('Show the tags') : t('Hide the tags'),
    icon: 'sidebar',
    keys: 'Control+Shift+Backslash',
    run: () => appearance.change({ isSidebarFolded: !isSidebarFolded }),
  }
  const foldList: Command = {
    label: isListFolded ? t('Show the list') : t('Show only the note'),
    icon: isListFolded ? 'sidebar' : 'expand',
    keys: 'Control+Backslash',
    run: () => appearance.change({ isListFolded: !isListFolded }),
  }
  const newNote = !notebook.isReadOnly && {
    label: t('New note'),
    icon: 'plus' as const,
    keys: NEW_NOTE_KEYS,
    run: () => screen.newNote(),
  }
  const importNotes = !notebook.isReadOnly && { label: t('Import notes'), icon: 'upload' as const, run: onImport }
  useCommands([
    newNote,
    importNotes,
    exportAllCommand(screen),
    {
      label: t('Sync now'),
      keys: 'Control+S',
      run: () => screen.attempt(() => drafts.flush().then(() => workspace.syncNow())),
    },
    { label: t('Settings'), icon: 'settings', run: onOpenSettings },
    foldSidebar,
    foldList,
    ...appearanceCommands(appearance),
  ])
  useShortcuts({
    [PALETTE_KEYS]: palette.run,
    'Control+Shift+P': palette.run,
    Escape: () => {
      leaveText()
      showList()
      focusList()
    },
  })
  useStrayInputGuard()
  useVisibleHeight()
  useFreshTheme()
  useFirstScreen(screen, note)
  useLeaveWarning(() => !drafts.isEmpty || !uploads.isEmpty || hasUnsentEdits(workspace) || isInHostedEditor())
  useLayoutEffect(() => moveFocusInto(pane), [pane, position.editorKey, isListFolded, isSidebarFolded])

  return (
    <ScreenContext.Provider value={screen}>
      <div
        class="notes-screen"
        data-pane={pane}
        data-sidebar-folded={isSidebarFolded}
        data-list-folded={isListFolded && note !== undefined}
      >
        <Sidebar onBack={showList} fold={!isSidebarFolded && foldSidebar} />
        <PaneEdge width="sidebarPixels" label={t('Width of the tags')} />
        <ListPane
          notes={listed}
          search={search}
          open={position.note}
          leading={isSidebarFolded && <CommandButton command={foldSidebar} class="wide-only" />}
          newNote={newNote}
          palette={palette}
          importNotes={importNotes}
          onSelect={(uuid) => adjust({ note: uuid }, {})}
          onReveal={() => {
            appearance.change({ isListFolded: false })
            showList()
          }}
          onShowTags={() => go({ pane: 'tags' })}
        />
        <PaneEdge width="listPixels" label={t('Width of the list')} />
        <main class="note-pane" aria-label={t('Note')} tabIndex={-1}>
          <div class="note-holder">
            {note ? (
              <NotePane
                key={position.editorKey}
                note={note}
                arrival={position.arrival}
                terms={search.query.terms}
                histories={histories}
                foldList={foldList}
                onBack={showList}
              />
            ) : (
              <div class="nothing">
                <Icon name="note" />
                <p>
                  {notebook.isReadOnly
                    ? t('Choose a note.')
                    : t('Choose a note, or start one with {keys}.', { keys: describeKeys(NEW_NOTE_KEYS) })}
                </p>
                <p class="muted">
                  {t('{keys} goes to any note, tag or command.', { keys: describeKeys(PALETTE_KEYS) })}
                </p>
              </div>
            )}
          </div>
          <div class="editor-dock" />
        </main>
        <StatusBar isBusy={isBusy} onOpenSettings={onOpenSettings} />
        {overlays}
      </div>
    </ScreenContext.Provider>
  )
}
