import { appDataOf, kindOfNote, textOf, withText, type Content, type PlainItem } from '@notewarden/client'
import { t } from '../../text/translate'

export function titleOf(content: Content): string {
  return textOf(content, 'title').trim() || t('Untitled')
}

/** Its text is Markdown as it stands, so `[[…]]` in it is a link. */
export function isTypedAsMarkdown(content: Content): boolean {
  return ['plain', 'markdown', 'task'].includes(kindOfNote(content))
}

export interface Typing {
  title?: string
  text?: string
  /** From a hosted editor, which knows best how its text reads. */
  preview_plain?: string
  appData?: Content
}

export function withTyping(content: Content, typing: Typing): Content {
  const typed = { ...content, ...typing }
  if (typing.text === undefined) return typed
  const { preview_plain } = typing
  return { ...withText(typed, typing.text), ...(preview_plain !== undefined && { preview_plain }) }
}

export function isLocked({ content }: PlainItem): boolean {
  return appDataOf(content).locked === true
}

/** A conflicted copy holds nearly the same text as its original, and so shares its protection. */
export function isProtected({ content }: PlainItem, items: ReadonlyMap<string, PlainItem>): boolean {
  return content.protected === true || items.get(textOf(content, 'conflict_of'))?.content.protected === true
}
