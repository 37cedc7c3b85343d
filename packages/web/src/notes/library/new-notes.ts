import {
  FILE,
  NOTE,
  randomUuid,
  refersTo,
  textOf,
  type Content,
  type Notebook,
  type PlainItem,
  type VaultPlace,
} from '@notewarden/client'
import { tagNotes } from './tagging'

interface NewNote {
  item: PlainItem
  tag: string | undefined
  storing?: Promise<void>
}

/** Notes that have been begun and not left yet. None is stored, or reaches another device, before something is put in it. */
export class NewNotes {
  private readonly open = new Map<string, NewNote>()

  constructor(private readonly notebook: Notebook) {}

  /** Returns the uuid that it will have. */
  begin(tag: string | undefined, fields: Content = {}, vault?: VaultPlace): string {
    const content = { title: '', text: '', noteType: 'plain-text', references: [], ...fields }
    const item = { uuid: randomUuid(), type: NOTE, content, createdAt: Date.now(), modifiedAt: Date.now(), vault }
    this.open.set(item.uuid, { item, tag })
    return item.uuid
  }

  /** The note, whether or not it has been stored yet. */
  get(uuid: string): PlainItem | undefined {
    return this.notebook.items.get(uuid) ?? this.open.get(uuid)?.item
  }

  isNew(uuid: string): boolean {
    return this.open.has(uuid)
  }

  /** The tag that it gets when it is stored. */
  tagOf(uuid: string): string | undefined {
    return this.notebook.items.has(uuid) ? undefined : this.open.get(uuid)?.tag
  }

  /** Does nothing for any other note. */
  async store(uuid: string): Promise<void> {
    const note = this.open.get(uuid)
    if (note === undefined) return
    note.storing ??= this.create(note).catch((error: unknown) => {
      note.storing = undefined
      throw error
    })
    await note.storing
  }

  /** Call it when the typing has been stored. Resolves to the note if it was stored, and has nothing in it after all. */
  async leave(uuid: string): Promise<PlainItem | undefined> {
    const note = this.open.get(uuid)
    await note?.storing
    this.open.delete(uuid)
    const item = note && this.notebook.items.get(uuid)
    if (item === undefined || (textOf(item.content, 'title') + textOf(item.content, 'text')).trim() !== '') {
      return undefined
    }
    // A hosted editor may still hold its first words back.
    if (item.content.noteType !== 'plain-text') return undefined
    return this.notebook.list(FILE).some((file) => refersTo(file, uuid)) ? undefined : item
  }

  private async create({ item: { uuid, content, vault }, tag }: NewNote): Promise<void> {
    if (!this.notebook.items.has(uuid)) await this.notebook.create(NOTE, content, { uuid, vault })
    if (tag !== undefined) await tagNotes(this.notebook, tag, [uuid])
  }
}
