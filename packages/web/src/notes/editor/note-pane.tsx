import { readableText, textOf, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { accountApi, useScreen } from '../actions/screen-context'
import { AttachmentList } from '../attachments/attachment-list'
import { Icon, IconButton } from '../controls/icons'
import { useShortcuts } from '../controls/shortcuts'
import { useRenderOn } from '../controls/use-render-on'
import { belongsToOtherEditor, isLocked, isProtected, titleOf, type Typing } from '../library/note-text'
import { useProtection } from '../protection/protection'
import { NoteTags } from '../tags/note-tags'
import { NoteNotices } from './note-notices'
import { NoteToolbar } from './note-toolbar'
import { Preview } from './preview'
import { TextEditor, focusText } from './text-editor'
import { TitleField } from './title-field'
import type { UndoHistories } from './undo-histories'
import './editor.css'

interface Props {
  note: PlainItem
  histories: UndoHistories
  onBack: () => void
}

/** Give it a new key for each note that is opened. */
export function NotePane({ note: listed, histories, onBack }: Props): VNode {
  const { workspace, notebook, catalog, drafts, uploads, attempt } = useScreen()
  const protection = useProtection()
  useRenderOn(drafts)
  useRenderOn(uploads)
  // The catalog may be a moment behind, and an older text must not replace what was just stored.
  const note = notebook.items.get(listed.uuid) ?? listed
  const content = drafts.contentOf(note)
  const [wantsPreview, setWantsPreview] = useState(false)
  const picker = useRef<HTMLInputElement>(null)

  const isForeign = useMemo(() => belongsToOtherEditor(notebook, note), [notebook, note])
  const foreignText = useMemo(() => (isForeign ? readableText(note.content) : undefined), [isForeign, note])
  const isConcealed = isProtected(note, notebook.items) && !protection.isOpen
  const isFrozen = notebook.isReadOnly || isLocked(note)
  const isReadOnly = isFrozen || isForeign || note.content.trashed === true
  const isPreviewing = isForeign ? undefined : wantsPreview
  const togglePreview = (): void => setWantsPreview(!wantsPreview)
  useShortcuts({ 'Control+E': togglePreview })
  useFocusAfterChange(`${isConcealed} ${isPreviewing}`)

  function type(typing: Typing): void {
    if (isProtected(note, notebook.items)) protection.prolong()
    drafts.type(note.uuid, content, typing)
  }

  function attach(files: File[]): void {
    attempt(async () => uploads.attach(accountApi(workspace, 'Attachments'), note.uuid, files))
  }

  const back = <IconButton icon="back" label="Back to the list" class="phone-only" onClick={onBack} />
  if (isConcealed) {
    return (
      <>
        <div class="pane-bar">{back}</div>
        <div class="nothing">
          <Icon name="lock" />
          <h2>{titleOf(content)}</h2>
          <p>This note is protected.</p>
          <button onClick={() => void protection.confirm()}>Show the note</button>
        </div>
      </>
    )
  }

  return (
    <>
      <div class="pane-bar">
        {back}
        <span class="note-date">
          {new Date(note.modifiedAt).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}
        </span>
        <NoteToolbar
          note={note}
          isPreviewing={isPreviewing}
          onTogglePreview={togglePreview}
          onAttach={() => picker.current?.click()}
        />
        <input
          type="file"
          multiple
          hidden
          ref={picker}
          onChange={({ currentTarget }) => {
            attach(Array.from(currentTarget.files ?? []))
            currentTarget.value = ''
          }}
        />
      </div>
      <NoteNotices note={note} isForeign={isForeign} />
      <TitleField
        title={textOf(content, 'title')}
        isReadOnly={isReadOnly}
        onInput={(title) => type({ title })}
        onComposing={(isComposing) => drafts.hold(isComposing ? note.uuid : undefined)}
      />
      <NoteTags note={note} isReadOnly={isFrozen} />
      {isPreviewing && <Preview text={textOf(content, 'text')} />}
      <TextEditor
        noteUuid={note.uuid}
        histories={histories}
        text={foreignText ?? textOf(content, 'text')}
        isHidden={isPreviewing === true}
        isReadOnly={isReadOnly}
        checksSpelling={content.spellcheck !== false}
        onInput={(text) => type({ text })}
        onFiles={attach}
      />
      <AttachmentList files={catalog.filesOf(note)} uploads={uploads.of(note.uuid)} isReadOnly={isFrozen} />
    </>
  )
}

/** What had the focus may just have been removed or hidden. Opening a note leaves the focus where it is. */
function useFocusAfterChange(view: string): void {
  const shown = useRef(view)
  useLayoutEffect(() => {
    if (shown.current === view) return
    shown.current = view
    const { activeElement } = document
    if (activeElement === document.body || !activeElement?.getClientRects().length) focusText()
  }, [view])
}
