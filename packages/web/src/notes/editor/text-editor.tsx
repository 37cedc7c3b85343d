import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { Compartment, EditorState, Transaction, type Extension } from '@codemirror/state'
import { EditorView, keymap, placeholder } from '@codemirror/view'
import { changesBetween, narrowChange } from '@notewarden/client'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { incomingFiles } from './incoming-files'
import type { UndoHistories } from './undo-histories'

const THEME = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'inherit', lineHeight: '1.65' },
  '.cm-content': { padding: '0.5rem var(--margin) 4rem', caretColor: 'var(--accent) !important' },
  '.cm-line': { padding: '0' },
  '.cm-placeholder': { color: 'var(--muted)' },
})

const mode = new Compartment()

interface Props {
  /** Changes when a conflict moves the text into a copy. */
  noteUuid: string
  histories: UndoHistories
  text: string
  isHidden: boolean
  isReadOnly: boolean
  checksSpelling: boolean
  onInput: (text: string) => void
  onFiles: (files: File[]) => void
}

function modeOf({ isReadOnly, checksSpelling }: Props): Extension {
  return [
    EditorState.readOnly.of(isReadOnly),
    isReadOnly ? [] : placeholder('Start writing…'),
    EditorView.contentAttributes.of({
      'aria-label': 'Note text',
      tabindex: '0',
      spellcheck: String(checksSpelling),
      autocorrect: checksSpelling ? 'on' : 'off',
      autocapitalize: 'sentences',
    }),
  ]
}

/** Changes only the characters that differ, so that the cursor, the selection, a composition and undo all stay. */
function takeOver(view: EditorView, text: string): void {
  const before = view.state.doc.toString()
  const changes = changesBetween(before, text.replace(/\r\n?/g, '\n')).map((change) => narrowChange(before, change))
  if (changes.length === 0) return
  view.dispatch({ changes, annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)] })
}

export function focusText(): void {
  const host = document.querySelector<HTMLElement>('.note-text:not([hidden]), .note-preview')
  const content = host?.shadowRoot?.querySelector<HTMLElement>('.cm-content')
  // The editor's own way also puts the cursor back.
  const target = (content && EditorView.findFromDOM(content)) ?? host
  target?.focus()
}

export function TextEditor(props: Props): VNode {
  const host = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView | undefined>(undefined)
  const latest = useRef(props)
  const held = useRef(props.text)
  latest.current = props

  useLayoutEffect(() => {
    // In a shadow root CodeMirror adopts its styles. Elsewhere it adds a style element, which the policy forbids.
    const root = host.current?.attachShadow({ mode: 'open' })
    const reportTyping = EditorView.updateListener.of(({ transactions, state }) => {
      if (!transactions.some((each) => each.docChanged && !each.annotation(Transaction.remote))) return
      held.current = state.doc.sliceString(0, undefined, /^[^\n]*\r\n/.test(held.current) ? '\r\n' : '\n')
      latest.current.onInput(held.current)
    })
    const extensions = [
      THEME,
      EditorView.lineWrapping,
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      mode.of(modeOf(props)),
      incomingFiles((files) => latest.current.onFiles(files)),
      reportTyping,
    ]
    const state =
      props.histories.resume(props.noteUuid, extensions) ?? EditorState.create({ doc: props.text, extensions })
    const editor = new EditorView({
      state,
      root,
      parent: root,
      scrollTo: EditorView.scrollIntoView(state.selection.main.head),
    })
    takeOver(editor, props.text)
    view.current = editor
    return () => {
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
    [props.isReadOnly, props.checksSpelling],
  )

  return <div class="note-text" hidden={props.isHidden} ref={host} />
}
