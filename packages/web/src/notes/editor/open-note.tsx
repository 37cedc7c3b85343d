import type { EditorView } from '@codemirror/view'
import { PLAIN_EDITOR, isMadeOfLines, readableTextOf, textOf, type PlainItem } from '@notewarden/client'
import type { ComponentChildren, VNode } from 'preact'
import { useCallback, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { MarkdownView } from '../../markdown/markdown-view'
import { t } from '../../text/translate'
import { useScreen, type Arrival } from '../actions/screen-context'
import { useAppearance } from '../appearance/appearance'
import { AttachmentList } from '../attachments/attachment-list'
import { fetched } from '../controls/fetched'
import { FilePicker } from '../../base/file-picker'
import { useShortcuts } from '../controls/shortcuts'
import { useRenderOn } from '../controls/use-render-on'
import { isLocked, isProtected, titleOf, type Typing } from '../library/note-text'
import type { Heading } from '../library/outline'
import { NoteTags } from '../tags/note-tags'
import { useHostedEditor } from '../extensions'
import { conversionCommand } from '../formats/conversion-command'
import { VaultLine } from '../vaults/vault-line'
import { redraw } from './extensions/host'
import { attachFiles } from './extensions/incoming-files'
import { FormatBar } from './format-bar'
import { keepScrollShare } from './keep-scroll-share'
import { LinkedNotes } from './linked-notes'
import { NoteNotices } from './note-notices'
import { NoteToolbar, type ViewCommands } from './note-toolbar'
import { OtherBody, bodyOf } from './other-body'
import { Outline, goToHeading } from './outline'
import { TextEditor, focusText } from './text-editor'
import { TitleField } from './title-field'
import type { UndoHistories } from './undo-histories'
import { useArrival } from './use-arrival'
import { surroundingsOf, useHost } from './use-host'
import { usePrinting } from './use-printing'

const FindBar = fetched(async () => (await import('./find-bar')).FindBar)
const EDITED_AT = new Intl.DateTimeFormat([], { dateStyle: 'medium', timeStyle: 'short' })

interface Props {
  note: PlainItem
  arrival: Arrival
  terms: readonly string[]
  histories: UndoHistories
  leading: ComponentChildren
}

function liesOverText(outline: Element | null): boolean {
  return outline !== null && getComputedStyle(outline).position === 'absolute'
}

export function OpenNote({ note: listed, arrival, terms, histories, leading }: Props): VNode {
  const screen = useScreen()
  const { notebook, catalog, drafts, newNotes, uploads, protection, attempt, mark } = screen
  const appearance = useAppearance()
  useRenderOn(drafts)
  const uploadChanges = useRenderOn(uploads)
  // The catalog may be a moment behind, and an older text must not replace what was just stored.
  const note = notebook.items.get(listed.uuid) ?? listed
  const content = drafts.contentOf(note)
  const view = useRef<EditorView | undefined>(undefined)
  const picker = useRef<HTMLInputElement>(null)
  const [editor, setEditor] = useState<EditorView>()
  const [wantsPreview, setWantsPreview] = useState(false)
  const [finding, setFinding] = useState<object>()
  const host = useHost(note)

  const { kind, body } = useMemo(() => bodyOf(note, notebook.items), [note])
  const storedText = useMemo(() => readableTextOf(note, notebook.items), [note])
  const files = useMemo(() => catalog.filesOf(note), [catalog, note])
  const isFrozen = notebook.isReadOnly || isLocked(note) || !catalog.mayChange(note)
  const hosting = useHostedEditor(note, !isFrozen)
  const { isFramed } = hosting
  const isText = !isFramed && (body === 'text' || body === 'unknown')
  const text = isText ? textOf(content, 'text') : storedText
  const isOwnKind = kind === 'plain' || kind === 'markdown'
  const isMarkdown = isOwnKind ? content.editorIdentifier !== PLAIN_EDITOR : body !== 'unknown' && kind !== 'code'
  // Typing in JSON or HTML could leave it unreadable to its editor.
  const isPlainlyStored =
    !isFramed && body === 'unknown' && hosting.notices !== undefined && isMadeOfLines({ text: note.content.text })
  const isOnlyShown = !isFramed && !isPlainlyStored && body !== 'text' && body !== 'super'
  const isReadOnly = isFrozen || isOnlyShown || note.content.trashed === true
  // The official apps set most notes to plain text, Markdown or not.
  const canPreview = !isFramed && body === 'text' && kind !== 'code'
  const isPreviewing = canPreview && wantsPreview
  const checksSpelling =
    typeof content.spellcheck === 'boolean' ? content.spellcheck : kind !== 'code' && catalog.preferences.checksSpelling
  if (!isText) view.current = undefined
  const hasOutline = isMarkdown && !isFramed
  const showsOutline = hasOutline && appearance.looks.showsOutline
  const print = usePrinting({
    title: titleOf(content),
    text,
    isMarkdown: isMarkdown || isPreviewing,
    surroundings: surroundingsOf(host),
  })

  useArrival(view, arrival, terms)
  useFocusAfterChange(isPreviewing)
  useLayoutEffect(
    () => view.current?.dispatch({ effects: redraw.of(null) }),
    [catalog, uploadChanges, protection.isOpen],
  )

  function type(typing: Typing): void {
    if (isProtected(note, notebook.items)) protection.prolong()
    if (typing.text !== undefined) hosting.keepText()
    // At once, so that only one write is left to do if the tab is closed. A failure shows when the typing is stored.
    newNotes.store(note.uuid).catch(() => undefined)
    drafts.type(note.uuid, content, typing)
  }

  function find(): void {
    setWantsPreview(false)
    setFinding({})
  }
  useShortcuts(isText ? { 'Control+H': find } : {})

  const onHeading = useCallback((heading: Heading): void => {
    if (liesOverText(document.querySelector('.outline'))) appearance.change({ showsOutline: false })
    else focusText()
    goToHeading(view.current, heading)
  }, [])

  const commands: ViewCommands = {
    preview: canPreview && {
      label: t('Preview'),
      icon: 'eye',
      keys: 'Control+E',
      isChecked: isPreviewing,
      run() {
        keepScrollShare(document.querySelector('.note-scroller'))
        setWantsPreview(!wantsPreview)
      },
    },
    outline: hasOutline && {
      label: t('Outline'),
      icon: 'outline',
      isChecked: showsOutline,
      run: () => appearance.change({ showsOutline: !showsOutline }),
    },
    // Elsewhere the whole text is in the page, where the browser finds it.
    find: isText && { label: t('Find and replace'), icon: 'search', keys: 'Control+F', run: find },
    print: { label: t('Print'), icon: 'print', keys: 'Control+P', run: () => attempt(print) },
    attach: !isFrozen && { label: t('Attach a file'), icon: 'clip', run: () => picker.current?.click() },
    convert: !isFrozen && !isOwnKind && conversionCommand(screen, note),
    editor: hosting.choose,
    stored: hosting.showText,
    plain: !isReadOnly &&
      !hosting.showText &&
      isOwnKind && {
        label: t('Plain text'),
        icon: 'letters',
        isChecked: !isMarkdown,
        run: () =>
          mark([note.uuid], (old) => ({
            ...old,
            noteType: 'plain-text',
            editorIdentifier: isMarkdown ? PLAIN_EDITOR : undefined,
          })),
      },
    spelling: !isReadOnly && {
      label: t('Check spelling'),
      isChecked: checksSpelling,
      run: () => mark([note.uuid], (old) => ({ ...old, spellcheck: !checksSpelling })),
    },
  }

  return (
    <>
      <div class="pane-bar">
        {leading}
        <span class="note-date">{EDITED_AT.format(note.modifiedAt)}</span>
        <NoteToolbar note={note} view={commands} />
        <FilePicker
          input={picker}
          onPick={(picked) => {
            if (isText && isOwnKind && editor) attachFiles(editor, picked)
            else host.upload(picked)
          }}
        />
      </div>
      {finding && isText && editor && !isPreviewing && (
        <FindBar view={editor} request={finding} onClose={() => setFinding(undefined)} />
      )}
      <div class={isFramed ? 'note-body above-frame' : 'note-body'}>
        <div class="note-scroller">
          <NoteNotices note={note} isOnlyShown={isOnlyShown} convert={commands.convert} />
          {hosting.notices}
          <VaultLine note={note} />
          <TitleField
            title={textOf(content, 'title')}
            isReadOnly={isReadOnly}
            onInput={(title) => type({ title })}
            onComposing={(isComposing) => drafts.hold(isComposing ? note.uuid : undefined)}
          />
          <NoteTags note={note} isReadOnly={isFrozen} />
          {isPreviewing && (
            <article class="note-preview" aria-label={t('Preview')} tabIndex={-1}>
              <MarkdownView text={text} surroundings={surroundingsOf(host)} />
            </article>
          )}
          {isText ? (
            <TextEditor
              noteUuid={note.uuid}
              {...{ histories, host, kind, text, isMarkdown, isReadOnly, checksSpelling }}
              isHidden={isPreviewing}
              onInput={(typed) => type({ text: typed })}
              onView={(made) => {
                view.current = made
                setEditor(made)
              }}
            />
          ) : (
            !isFramed && (
              <OtherBody
                {...{ note, body, host, isReadOnly, checksSpelling }}
                stored={textOf(content, 'text')}
                markdown={storedText}
                onInput={(typed) => type({ text: typed })}
              />
            )
          )}
          <div class="after-text" tabIndex={-1}>
            <AttachmentList files={files} uploads={uploads.of(note.uuid)} isReadOnly={isFrozen} />
            <LinkedNotes note={note} />
          </div>
        </div>
        {showsOutline && (
          <Outline text={storedText} onHeading={onHeading} onClose={() => appearance.change({ showsOutline: false })} />
        )}
      </div>
      {isText && editor && !isReadOnly && !isPreviewing && <FormatBar view={editor} isMarkdown={isMarkdown} />}
    </>
  )
}

/** What had the focus may just have been removed or hidden. Opening a note leaves the focus where it is. */
function useFocusAfterChange(isPreviewing: boolean): void {
  const shown = useRef(isPreviewing)
  useLayoutEffect(() => {
    if (shown.current === isPreviewing) return
    shown.current = isPreviewing
    const { activeElement } = document
    if (activeElement === document.body || !activeElement?.getClientRects().length) focusText()
  }, [isPreviewing])
}
