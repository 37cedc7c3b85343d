import {
  FRONT_MATTER,
  appDataOf,
  kindOfNote,
  linkKeyOf,
  linkKeysIn,
  readableTextOf,
  textOf,
  withoutEmbeddedData,
  type PlainItem,
} from '@notewarden/client'
import { firstMatch, fold } from './folding'
import { isTypedAsMarkdown } from './note-text'

const EXCERPT_CHARACTERS = 160
const CHARACTERS_BEFORE_MATCH = 20

function withoutMarks(markdown: string): string {
  // What is struck out would read as if it still held.
  return markdown
    .replace(/~~[^~\n]+~~/g, '')
    .replace(/!\[([^\]]*)\]\([^)]*\)?/g, '')
    .replace(/\[\[(?:[^[\]|]*\|)?([^[\]]*)\]\]|\[([^[\]]*)\]\([^)]*\)?/g, '$1$2')
    .replace(
      /\\([!-/:-@[-`{-~])|^\s*(#{1,6}|>|[-*+]( \[[ xX]\])?) |^```.*|^[-|: ]{3,}$|\*+(?=\S)|(?<=\S)\*+|~~|`|<\/?(?:u|sup|sub|mark)>/gm,
      '$1',
    )
}

/** A note as the list needs it. What takes time is worked out when it is first asked for. */
export class ListedNote {
  readonly title: string
  readonly isPinned: boolean
  readonly isArchived: boolean
  readonly isTrashed: boolean
  private known: { text?: string; foldedTitle?: string; foldedText?: string; titleKey?: string; linkKeys?: string[] } =
    {}

  constructor(
    readonly item: PlainItem,
    readonly isProtected: boolean,
    private readonly items: ReadonlyMap<string, PlainItem> = new Map(),
  ) {
    const { pinned, archived } = appDataOf(item.content)
    this.title = textOf(item.content, 'title')
    this.isPinned = pinned === true
    this.isArchived = archived === true
    this.isTrashed = item.content.trashed === true
  }

  /** Empty for a protected note, so that neither a search nor a smart view gives its words away. */
  get text(): string {
    this.known.text ??= this.isProtected ? '' : withoutEmbeddedData(readableTextOf(this.item, this.items))
    return this.known.text
  }

  get foldedTitle(): string {
    this.known.foldedTitle ??= fold(this.title)
    return this.known.foldedTitle
  }

  get foldedText(): string {
    this.known.foldedText ??= fold(this.text)
    return this.known.foldedText
  }

  /** By which a link names it. */
  get titleKey(): string {
    this.known.titleKey ??= linkKeyOf(this.title)
    return this.known.titleKey
  }

  get linkKeys(): string[] {
    this.known.linkKeys ??= isTypedAsMarkdown(this.item.content) ? linkKeysIn(textOf(this.item.content, 'text')) : []
    return this.known.linkKeys
  }

  /** Works out now what a search and a list of backlinks will ask for. */
  prepare(): unknown {
    return [this.foldedTitle, this.foldedText, this.titleKey, this.linkKeys]
  }

  /** The words around the first of these folded terms, or else the first words. */
  excerpt(terms: readonly string[] = []): string {
    const { content } = this.item
    if (this.isProtected || content.hidePreview === true) return ''
    // What an unknown editor stores is not meant for the eye, and the others' tables make no sentence.
    if (['unknown', 'authentication', 'spreadsheet'].includes(kindOfNote(content))) {
      return textOf(content, 'preview_plain').slice(0, EXCERPT_CHARACTERS)
    }
    const match = terms.length > 0 ? firstMatch(this.text, terms, this.foldedText) : undefined
    if (match === undefined) {
      return withoutMarks(this.text.replace(FRONT_MATTER, '').slice(0, 2 * EXCERPT_CHARACTERS)).trim()
    }
    const start = Math.max(0, match.from - CHARACTERS_BEFORE_MATCH)
    const before = this.text.slice(start, match.from)
    const rest = this.text.slice(match.to, match.to + EXCERPT_CHARACTERS)
    const lead = start > 0 ? `…${before.replace(/^\S*\s/, '')}` : before
    return withoutMarks(lead) + this.text.slice(match.from, match.to) + withoutMarks(rest)
  }
}
