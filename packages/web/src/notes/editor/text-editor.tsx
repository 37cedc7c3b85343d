import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { Compartment, EditorState, Transaction, type ChangeSpec, type Extension } from '@codemirror/state'
import { EditorView, keymap, placeholder } from '@codemirror/view'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'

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
  text: string
  isReadOnly: boolean
  checksSpelling: boolean
  onInput: (text: string) => void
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

/** Only the part that differs, so that the cursor stays where it is. */
function difference(before: string, after: string): ChangeSpec {
  const shorter = Math.min(before.length, after.length)
  let start = 0
  let end = 0
  while (start < shorter && before[start] === after[start]) start++
  while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) end++
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) }
}

export function focusText(): void {
  const host = document.querySelector<HTMLElement>('.note-text, .note-preview')
  ;(host?.shadowRoot?.querySelector<HTMLElement>('.cm-content') ?? host)?.focus()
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
    const keys = keymap.of([...defaultKeymap, ...historyKeymap])
    const extensions = [THEME, EditorView.lineWrapping, history(), keys, mode.of(modeOf(props)), reportTyping]
    view.current = new EditorView({ doc: props.text, root, parent: root, extensions })
    return () => view.current?.destroy()
  }, [])

  useLayoutEffect(() => {
    if (props.text === held.current) return
    held.current = props.text
    view.current?.dispatch({
      changes: difference(view.current.state.doc.toString(), props.text.replace(/\r\n?/g, '\n')),
      annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)],
    })
  })

  useLayoutEffect(
    () => view.current?.dispatch({ effects: mode.reconfigure(modeOf(props)) }),
    [props.isReadOnly, props.checksSpelling],
  )

  return <div class="note-text" ref={host} />
}
