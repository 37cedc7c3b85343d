import { isRecord, referencesOf, textOf, type PlainItem } from '../content/content'
import { readableText } from '../content/readable-text'
import { sha256Hex } from '../encryption/sodium'

export interface SharedPage {
  /** Stays the same when the note is renamed, and does not give its uuid away. */
  slug: string
  title: string
  text: string
}

/** All that a reader gets. `withdrawn` shows nothing, until a later copy replaces it. */
export interface Publication {
  kind: 'note' | 'site' | 'withdrawn'
  title: string
  pages: SharedPage[]
}

export const WITHDRAWN: Publication = { kind: 'withdrawn', title: '', pages: [] }

function pageOf({ uuid, content }: PlainItem): SharedPage {
  return { slug: sha256Hex(uuid).slice(0, 12), title: textOf(content, 'title'), text: readableText(content) }
}

/** Adding a tag is too easy a way to publish a protected note, or the secrets of an authenticator. */
function belongsOnSite(item: PlainItem | undefined): item is PlainItem {
  if (item?.type !== 'Note') return false
  const { trashed, protected: isProtected, noteType, editorIdentifier } = item.content
  return !trashed && !isProtected && noteType !== 'authentication' && !/token-vault/.test(String(editorIdentifier))
}

export function publicationOf(subject: PlainItem, items: ReadonlyMap<string, PlainItem>): Publication {
  if (subject.content.trashed) return WITHDRAWN
  const title = textOf(subject.content, 'title')
  if (subject.type !== 'Tag') return { kind: 'note', title, pages: [pageOf(subject)] }
  const notes = [...new Set(referencesOf(subject.content).map(({ uuid }) => items.get(uuid)))].filter(belongsOnSite)
  // A fixed locale, so that two devices do not take turns at publishing their own order.
  const pages = notes.map(pageOf).sort((a, b) => a.title.localeCompare(b.title, 'en', { numeric: true }))
  return { kind: 'site', title, pages }
}

/** Anyone with an account can have written it. Undefined if there is nothing to show. */
export function parsePublication(value: unknown): Publication | undefined {
  if (!isRecord(value) || !Array.isArray(value.pages)) return undefined
  if (value.kind !== 'note' && value.kind !== 'site') return undefined
  const pages = value.pages
    .filter(isRecord)
    .map((page) => ({ slug: textOf(page, 'slug'), title: textOf(page, 'title'), text: textOf(page, 'text') }))
  return { kind: value.kind, title: textOf(value, 'title'), pages }
}
