import type { ComponentChildren, VNode } from 'preact'

/** A line above a note. */
export function Notice({
  text,
  tone = '',
  children,
}: {
  text: string
  tone?: string
  children?: ComponentChildren
}): VNode {
  return (
    <div class={`note-notice ${tone}`}>
      <p>{text}</p>
      {children}
    </div>
  )
}
