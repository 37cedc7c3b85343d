import { changesBetween } from '@notewarden/client'
import type { ComponentChild, VNode } from 'preact'
import { useMemo } from 'preact/hooks'

const MAX_MARKS = 2000

function markDifferences(text: string, other: string): ComponentChild[] {
  const pieces: ComponentChild[] = []
  const own = changesBetween(text, other).filter(({ from, to }) => to > from)
  let at = 0
  for (const [index, { from, to }] of own.slice(0, MAX_MARKS).entries()) {
    // The last mark covers all that are too many.
    const end = index === MAX_MARKS - 1 ? (own.at(-1)?.to ?? to) : to
    pieces.push(text.slice(at, from), <mark>{text.slice(from, end)}</mark>)
    at = end
  }
  return [...pieces, text.slice(at)]
}

/** `text`, with what `other` does not have marked. */
export function MarkedText({ text, other }: { text: string; other: string }): VNode {
  return <>{useMemo(() => markDifferences(text, other), [text, other])}</>
}
