import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'

export interface Question {
  title: string
  consequence: string
  verb: string
  onConfirm: () => void
}

/** A native dialog, which holds the focus, closes on Escape and gives the focus back. Cancel has it first. */
export function ConfirmDialog({ question, onClose }: { question: Question; onClose: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => dialog.current?.showModal(), [])

  function confirm(): void {
    dialog.current?.close()
    question.onConfirm()
  }

  return (
    <dialog ref={dialog} onClose={onClose} aria-labelledby="question" aria-describedby="consequence">
      <div class="stack">
        <h2 id="question">{question.title}</h2>
        <p id="consequence">{question.consequence}</p>
        <div class="row spread">
          <button onClick={() => dialog.current?.close()}>Cancel</button>
          <button class="danger" onClick={confirm}>
            {question.verb}
          </button>
        </div>
      </div>
    </dialog>
  )
}
