import { FILE, appDataOf, readableText, referencesOf, textOf, type Notebook, type PlainItem } from '@notewarden/client'
import { NOTE, isProtected, namesOtherEditor } from './note-text'
import { TAG, arrangeTags, type ListedTag } from './tags'

const EXCERPT_CHARACTERS = 140
const MARKDOWN_MARKS = /^(#{1,6}|>|[-*] \[[ xX]\]) |\*\*|`/gm

export type Shelf = 'notes' | 'archive' | 'trash'

/** What the list shows. */
export type Place = { shelf: Shelf; tag?: undefined } | { shelf: 'notes'; tag: string }

export interface ListedNote {
  item: PlainItem
  shelf: Shelf
  isPinned: boolean
  isProtected: boolean
  excerpt: string
  searchable: string
}

function fold(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
}

// An item is replaced when it changes, so each is prepared once.
const prepared = new WeakMap<PlainItem, ListedNote>()

function listed(item: PlainItem, items: Notebook['items']): ListedNote {
  const known = prepared.get(item)
  const isHidden = isProtected(item, items)
  if (known?.isProtected === isHidden) return known
  const { content } = item
  const { pinned, archived } = appDataOf(content)
  const text = isHidden ? '' : readableText(content)
  // What other editors store is not meant for the eye, and may hold an authenticator's secrets.
  const opening = (namesOtherEditor(content) ? textOf(content, 'preview_plain') : text).slice(0, EXCERPT_CHARACTERS)
  const shelfOutsideTrash = archived === true ? 'archive' : 'notes'
  const note: ListedNote = {
    item,
    shelf: content.trashed === true ? 'trash' : shelfOutsideTrash,
    isPinned: pinned === true,
    isProtected: isHidden,
    excerpt: isHidden || content.hidePreview === true ? '' : opening.replace(MARKDOWN_MARKS, ''),
    searchable: fold(`${textOf(content, 'title')}\n${text}`),
  }
  prepared.set(item, note)
  return note
}

export function refersTo(item: PlainItem, uuid: string): boolean {
  return referencesOf(item.content).some((reference) => reference.uuid === uuid)
}

export interface Conflict {
  original: PlainItem
  copy: PlainItem
}

/** The notebook at one moment, arranged for the screen. */
export class Catalog {
  readonly tags: ListedTag[]
  readonly files: PlainItem[] = []
  readonly counts: Record<Shelf, number> = { notes: 0, archive: 0, trash: 0 }
  /** Those that nobody has resolved, the newest first. */
  readonly conflicts: Conflict[]
  private readonly notes: ListedNote[] = []
  private readonly items: Notebook['items']
  private referrers: Map<string, PlainItem[]> | undefined

  constructor(notebook: Pick<Notebook, 'items'>) {
    this.items = notebook.items
    const tags: PlainItem[] = []
    for (const item of notebook.items.values()) {
      if (item.type === NOTE) this.notes.push(listed(item, notebook.items))
      else if (item.type === TAG) tags.push(item)
      else if (item.type === FILE) this.files.push(item)
    }
    for (const { shelf } of this.notes) this.counts[shelf]++
    this.notes.sort((a, b) => Number(b.isPinned) - Number(a.isPinned) || b.item.modifiedAt - a.item.modifiedAt)
    this.conflicts = this.notes.flatMap(({ item: copy, shelf }) => {
      const original = notebook.items.get(textOf(copy.content, 'conflict_of'))
      return original && shelf !== 'trash' && original.content.trashed !== true ? { original, copy } : []
    })
    this.tags = arrangeTags(tags, (uuid) => {
      const item = notebook.items.get(uuid)
      return item?.type === NOTE && listed(item, notebook.items).shelf === 'notes'
    })
  }

  /** Notes that hold every word of the query, whatever its case and accents. A search also looks in the archive. */
  find({ shelf, tag }: Place, query: string): ListedNote[] {
    const words = fold(query).split(/\s+/).filter(Boolean)
    const members = this.tags.find(({ item }) => item.uuid === tag)?.members
    const alsoShelf = words.length > 0 && shelf === 'notes' ? 'archive' : shelf
    return this.notes.filter(
      (note) =>
        (note.shelf === shelf || note.shelf === alsoShelf) &&
        (members?.has(note.item.uuid) ?? true) &&
        words.every((word) => note.searchable.includes(word)),
    )
  }

  conflictsOf(uuid: string): Conflict[] {
    return this.conflicts.filter(({ original, copy }) => original.uuid === uuid || copy.uuid === uuid)
  }

  notesWith(file: PlainItem): PlainItem[] {
    if (this.referrers === undefined) {
      this.referrers = new Map()
      for (const { item } of this.notes) {
        for (const { uuid } of referencesOf(item.content)) {
          this.referrers.set(uuid, [...(this.referrers.get(uuid) ?? []), item])
        }
      }
    }
    const named = referencesOf(file.content).flatMap(({ uuid }) => this.items.get(uuid) ?? [])
    return [...named.filter(({ type }) => type === NOTE), ...(this.referrers.get(file.uuid) ?? [])]
  }

  filesOf(note: PlainItem): PlainItem[] {
    return this.files.filter((file) => refersTo(file, note.uuid) || refersTo(note, file.uuid))
  }
}
