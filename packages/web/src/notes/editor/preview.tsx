import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { renderMarkdown } from '../../base/markdown'

export function Preview({ text }: { text: string }): VNode {
  const article = useRef<HTMLElement>(null)
  useLayoutEffect(() => article.current?.replaceChildren(renderMarkdown(text)), [text])
  return <article class="note-preview markdown" aria-label="Preview" tabIndex={0} ref={article} />
}
