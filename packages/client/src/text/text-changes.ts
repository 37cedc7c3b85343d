import { Effort, findHunks } from './hunks'
import { linesOf, wordsOf } from './tokens'

/** The old text from `from` up to `to` gives way to `insert`. */
export interface TextChange {
  from: number
  to: number
  insert: string
}

function changesOfTokens(before: string[], after: string[], offset: number, effort: Effort): TextChange[] {
  const offsets = [offset]
  for (const token of before) offsets.push((offsets.at(-1) ?? 0) + token.length)
  return findHunks(before, after, effort).map(({ start, end, inserted }) => ({
    from: offsets[start] ?? 0,
    to: offsets[end] ?? 0,
    insert: inserted.join(''),
  }))
}

/** The words that differ, in order. Texts that are large and very different get fewer, larger changes. */
export function changesBetween(before: string, after: string): TextChange[] {
  const effort = new Effort()
  return changesOfTokens(linesOf(before), linesOf(after), 0, effort).flatMap((change) => {
    const replaced = before.slice(change.from, change.to)
    if (!effort.allowsWordsOf(replaced, change.insert)) return change
    return changesOfTokens(wordsOf(replaced), wordsOf(change.insert), change.from, effort)
  })
}

/** Leaves out the characters at both ends that stay as they are, so that a cursor among them does too. */
export function narrowChange(before: string, { from, to, insert }: TextChange): TextChange {
  const replaced = before.slice(from, to)
  const shorter = Math.min(replaced.length, insert.length)
  let head = 0
  let tail = 0
  while (head < shorter && replaced[head] === insert[head]) head++
  if (/[\ud800-\udbff]/.test(insert.charAt(head - 1))) head--
  while (tail < shorter - head && replaced.at(-1 - tail) === insert.at(-1 - tail)) tail++
  if (/[\udc00-\udfff]/.test(insert.charAt(insert.length - tail))) tail--
  return { from: from + head, to: to - tail, insert: insert.slice(head, insert.length - tail) }
}
