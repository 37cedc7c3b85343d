import { textOf, type Content } from '../content/content'
import { isMadeOfLines, withText } from '../content/notes'
import { changeTheSameLines, mergeText } from '../text/merge-text'
import { narrowChange } from '../text/text-changes'

/** For characters that were added in one place, before an ending that the copy has too. */
function withInsertion(base: string, ours: string, copy: string): string | undefined {
  const { from, to, insert } = narrowChange(base, { from: 0, to: base.length, insert: ours })
  const ending = base.slice(to)
  if (from !== to || !copy.endsWith(ending)) return undefined
  return copy.slice(0, copy.length - ending.length) + insert + ending
}

function onlyAddsTo(copy: string, ours: string): boolean {
  const { from, to } = narrowChange(copy, { from: 0, to: copy.length, insert: ours })
  return from === to
}

function continueField(field: 'title' | 'text', base: Content, ours: Content, copy: Content): string | undefined {
  const texts = [textOf(base, field), textOf(ours, field), textOf(copy, field)] as const
  const [, oursText, copyText] = texts
  if (oursText !== texts[0] && onlyAddsTo(copyText, oursText) && copyText !== texts[0]) return oursText
  return mergeText(...texts) ?? withInsertion(...texts)
}

/**
 * A conflicted copy with a later edit of its original carried over, if that edit goes on with the same disagreement and
 * fits without the loss of a word. Otherwise undefined, and the edit needs a copy of its own.
 */
export function continueInCopy(base: Content, ours: Content, copy: Content): Content | undefined {
  if (![base, ours, copy].every(isMadeOfLines)) {
    const holdsTheCopy = (['title', 'text'] as const).every((field) =>
      onlyAddsTo(textOf(copy, field), textOf(ours, field)),
    )
    // Only a note's words can be compared: for any other item both fields are empty.
    if (!holdsTheCopy || textOf(copy, 'text') === '') return undefined
    const { title, text, preview_plain, preview_html } = ours
    return { ...copy, title, text, preview_plain, preview_html }
  }
  const isSameDisagreement = (['title', 'text'] as const).some((field) =>
    changeTheSameLines(textOf(base, field), textOf(ours, field), textOf(copy, field)),
  )
  if (!isSameDisagreement) return undefined
  const title = continueField('title', base, ours, copy)
  const text = continueField('text', base, ours, copy)
  return title === undefined || text === undefined ? undefined : withText({ ...copy, title }, text)
}
