import { appDataOf, readableText, textOf, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { AttachmentList } from '../attachments/attachment-list'
import { useUploads } from '../attachments/use-uploads'
import { Icon, IconButton } from '../controls/icons'
import { useRenderOn, useScreen } from '../actions/screen-context'
import { useShortcuts } from '../controls/shortcuts'
import { NoteTags } from '../tags/note-tags'
import { NoteNotices } from './note-notices'
import { belongsToOtherEditor, titleOf } from '../library/note-text'
import { NoteToolbar } from './note-toolbar'
import { Preview } from './preview'
import { TextEditor, focusText } from './text-editor'
import './editor.css'

/** Give it the note's uuid as its key. */
export function NotePane({ note: listed, onBack }: { note: PlainItem; onBack: () => void }): VNode {
  const { notebook, catalog, drafts } = useScreen()
  useRenderOn(drafts)
  // The catalog may be a moment behind, and an older text must not replace what was just stored.
  const note = notebook.items.get(listed.uuid) ?? listed
  const content = drafts.contentOf(note)
  const [isRevealed, setRevealed] = useState(false)
  const [wantsPreview, setWantsPreview] = useState(false)
  const picker = useRef<HTMLInputElement>(null)
  const uploads = useUploads(note.uuid)

  const isForeign = useMemo(() => belongsToOtherEditor(notebook, note), [notebook, note])
  const foreignText = useMemo(() => (isForeign ? readableText(note.content) : undefined), [isForeign, note])
  const isFrozen = notebook.isReadOnly || appDataOf(note.content).locked === true
  const isReadOnly = isFrozen || isForeign || note.content.trashed === true
  const isPreviewing = isForeign ? undefined : wantsPreview
  const togglePreview = (): void => setWantsPreview(!wantsPreview)
  useShortcuts({ 'Control+E': togglePreview })
  useLayoutEffect(() => {
    if (document.activeElement === document.body && (isRevealed || wantsPreview)) focusText()
  }, [isRevealed, wantsPreview])

  const back = <IconButton icon="back" label="Back to the list" class="phone-only" onClick={onBack} />
  if (note.content.protected === true && !isRevealed) {
    return (
      <>
        <div class="pane-bar">{back}</div>
        <div class="nothing">
          <Icon name="lock" />
          <h2>{titleOf(content)}</h2>
          <p>This note is protected.</p>
          <button onClick={() => setRevealed(true)}>Show the note</button>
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
            uploads.start(Array.from(currentTarget.files ?? []))
            currentTarget.value = ''
          }}
        />
      </div>
      <NoteNotices note={note} isForeign={isForeign} />
      <input
        class="note-title"
        aria-label="Title"
        placeholder="Title"
        autocomplete="off"
        dir="auto"
        value={textOf(content, 'title')}
        readOnly={isReadOnly}
        onInput={({ currentTarget }) => drafts.type(note.uuid, content, { title: currentTarget.value })}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || event.isComposing) return
          event.preventDefault()
          focusText()
        }}
      />
      <NoteTags note={note} isReadOnly={isFrozen} />
      {isPreviewing ? (
        <Preview text={textOf(content, 'text')} />
      ) : (
        <TextEditor
          text={foreignText ?? textOf(content, 'text')}
          isReadOnly={isReadOnly}
          checksSpelling={content.spellcheck !== false}
          onInput={(text) => drafts.type(note.uuid, content, { text })}
        />
      )}
      <AttachmentList files={catalog.filesOf(note)} uploads={uploads.running} isReadOnly={isFrozen} />
    </>
  )
}
