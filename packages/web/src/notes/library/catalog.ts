import { FILE, appDataOf, readableText, referencesOf, textOf, type Notebook, type PlainItem } from '@notewarden/client'
import { NOTE, namesOtherEditor } from './note-text'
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

function listed(item: PlainItem): ListedNote {
  const known = prepared.get(item)
  if (known !== undefined) return known
  const { content } = item
  const { pinned, archived } = appDataOf(content)
  const text = content.protected === true ? '' : readableText(content)
  // What other editors store is not meant for the eye, and may hold an authenticator's secrets.
  const opening = (namesOtherEditor(content) ? textOf(content, 'preview_plain') : text).slice(0, EXCERPT_CHARACTERS)
  const shelfOutsideTrash = archived === true ? 'archive' : 'notes'
  const note: ListedNote = {
    item,
    shelf: content.trashed === true ? 'trash' : shelfOutsideTrash,
    isPinned: pinned === true,
    excerpt: content.protected === true || content.hidePreview === true ? '' : opening.replace(MARKDOWN_MARKS, ''),
    searchable: fold(`${textOf(content, 'title')}\n${text}`),
  }
  prepared.set(item, note)
  return note
}

export function refersTo(item: PlainItem, uuid: string): boolean {
  return referencesOf(item.content).some((reference) => reference.uuid === uuid)
}

/** The notebook at one moment, arranged for the screen. */
export class Catalog {
  readonly tags: ListedTag[]
  readonly files: PlainItem[] = []
  readonly counts: Record<Shelf, number> = { notes: 0, archive: 0, trash: 0 }
  private readonly notes: ListedNote[] = []

  constructor(notebook: Pick<Notebook, 'items'>) {
    const tags: PlainItem[] = []
    for (const item of notebook.items.values()) {
      if (item.type === NOTE) this.notes.push(listed(item))
      else if (item.type === TAG) tags.push(item)
      else if (item.type === FILE) this.files.push(item)
    }
    for (const { shelf } of this.notes) this.counts[shelf]++
    this.notes.sort((a, b) => Number(b.isPinned) - Number(a.isPinned) || b.item.modifiedAt - a.item.modifiedAt)
    this.tags = arrangeTags(tags, (uuid) => {
      const item = notebook.items.get(uuid)
      return item?.type === NOTE && listed(item).shelf === 'notes'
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

  filesOf(note: PlainItem): PlainItem[] {
    return this.files.filter((file) => refersTo(file, note.uuid) || refersTo(note, file.uuid))
  }
}
