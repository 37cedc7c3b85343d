import type { ComponentChildren, VNode } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'
import { IconButton } from './icons'

interface PanelProps {
  title: string
  onClose: () => void
  children: ComponentChildren
}

/** A modal dialog with a title bar, which fills a phone's screen. */
export function Panel({ title, onClose, children }: PanelProps): VNode {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()]
  useLayoutEffect(() => dialog.current?.showModal(), [])
  return (
    <dialog ref={dialog} class="account-panel" onClose={onClose} aria-labelledby={id}>
      <header class="row spread">
        <h2 id={id}>{title}</h2>
        <IconButton icon="close" label="Close" onClick={() => dialog.current?.close()} />
      </header>
      {children}
    </dialog>
  )
}

export function Section({ title, children }: Omit<PanelProps, 'onClose'>): VNode {
  return (
    <section class="stack" aria-label={title}>
      <h3>{title}</h3>
      {children}
    </section>
  )
}
