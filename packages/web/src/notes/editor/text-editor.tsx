import { Compartment, EditorState, Transaction, type Extension } from '@codemirror/state'
import { EditorView, placeholder, type ViewUpdate } from '@codemirror/view'
import { changesBetween, narrowChange, type NoteKind } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { t } from '../../text/translate'
import { MARKDOWN_FEATURES, TEXT_FEATURES } from './extensions'
import { everyLineATask } from './extensions/checklist'
import { hostFacet, type Host } from './extensions/host'
import { applyToStored, withUnixLineEnds } from './line-ends'
import { firstInSight, keepReadingPlace, returnToReadingPlace } from './reading-places'
import type { UndoHistories } from './undo-histories'

const mode = new Compartment()

interface Props {
  /** Changes when a conflict moves the text into a copy. */
  noteUuid: string
  histories: UndoHistories
  host: Host
  text: string
  kind: NoteKind
  isMarkdown: boolean
  isHidden: boolean
  isReadOnly: boolean
  checksSpelling: boolean
  onInput: (text: string) => void
  onView: (view: EditorView) => void
}

function modeOf({ kind, isMarkdown, isReadOnly, checksSpelling }: Props): Extension {
  return [
    isMarkdown ? MARKDOWN_FEATURES : [],
    kind === 'task' ? everyLineATask : [],
    EditorState.readOnly.of(isReadOnly),
    isReadOnly ? [] : placeholder(t('Start writing…')),
    EditorView.contentAttributes.of({
      'aria-label': t('Note text'),
      tabindex: '0',
      spellcheck: String(checksSpelling),
      autocorrect: checksSpelling ? 'on' : 'off',
      autocapitalize: kind === 'code' ? 'off' : 'sentences',
    }),
  ]
}

/** Changes only the characters that differ, so that the cursor, the selection, a composition and undo all stay. */
function takeOver(view: EditorView, text: string): void {
  const before = view.state.doc.toString()
  const after = withUnixLineEnds(text)
  if (before === after) return
  const changes = changesBetween(before, after).map((change) => narrowChange(before, change))
  view.dispatch({ changes, annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)] })
}

export function focusText(): void {
  const host = document.querySelector<HTMLElement>(
    '.note-text:not([hidden]), .super-text, .note-preview, .editor-dock .ready:not([inert])',
  )
  const content = host?.shadowRoot?.querySelector<HTMLElement>('.cm-content')
  // The editor's own way also puts the cursor back.
  const view = content && EditorView.findFromDOM(content)
  if (view) view.focus()
  else host?.focus({ preventScroll: true })
}

export function TextEditor(props: Props): VNode {
  const box = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView | undefined>(undefined)
  const latest = useRef(props)
  const held = useRef(props.text)
  latest.current = props

  function reportTyping({ transactions }: ViewUpdate): void {
    const typed = transactions.filter((each) => each.docChanged && !each.annotation(Transaction.remote))
    for (const { changes, newDoc } of typed) held.current = applyToStored(held.current, changes, newDoc)
    if (typed.length > 0) latest.current.onInput(held.current)
  }

  useLayoutEffect(() => {
    // In a shadow root CodeMirror adopts its styles. Elsewhere it adds a style element, which the policy forbids.
    const root = box.current?.attachShadow({ mode: 'open' })
    const extensions = [
      mode.of(modeOf(props)),
      TEXT_FEATURES,
      hostFacet.of(props.host),
      EditorView.updateListener.of(reportTyping),
    ]
    const resumed = props.histories.resume(props.noteUuid, extensions)
    const editor = new EditorView({
      state: resumed ?? EditorState.create({ doc: props.text, extensions }),
      root,
      parent: root,
    })
    if (resumed) takeOver(editor, props.text)
    let top = returnToReadingPlace(editor, props.noteUuid, resumed !== undefined)
    const keepPlace = (): void =>
      keepReadingPlace({ uuid: latest.current.noteUuid, cursor: editor.state.selection.main.head, top })
    const listening = new AbortController()
    const scroller = box.current?.closest('.note-scroller')
    // As it scrolls, since a pane that has been covered can no longer be measured.
    scroller?.addEventListener(
      'scroll',
      () => {
        if (editor.inView) top = firstInSight(editor, scroller)
      },
      {
        signal: listening.signal,
      },
    )
    addEventListener('pagehide', keepPlace, { signal: listening.signal })
    view.current = editor
    props.onView(editor)
    return () => {
      listening.abort()
      keepPlace()
      props.histories.keep(latest.current.noteUuid, editor.state)
      editor.destroy()
    }
  }, [])

  useLayoutEffect(() => {
    if (props.text === held.current || view.current === undefined) return
    held.current = props.text
    takeOver(view.current, props.text)
  })

  useLayoutEffect(
    () => view.current?.dispatch({ effects: mode.reconfigure(modeOf(props)) }),
    [props.kind, props.isMarkdown, props.isReadOnly, props.checksSpelling],
  )

  return <div class="note-text" data-kind={props.kind} hidden={props.isHidden} ref={box} />
}
