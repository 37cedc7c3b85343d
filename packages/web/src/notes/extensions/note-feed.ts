import { mayWriteIn, textOf, type Content, type PlainItem } from '@notewarden/client'
import { t } from '../../text/translate'
import type { Screen } from '../actions/screen-context'
import { isLocked, isProtected } from '../library/note-text'
import { typingIn, viewOf, type NoteView } from './note-view'

/** For this long after a text from elsewhere, a save can still be one that the editor had held back. */
const HELD_BACK_MILLISECONDS = 3000

export type Surroundings = Pick<Screen, 'notebook' | 'drafts' | 'protection' | 'catalog'>

/** A text that the editor was given, as its own saves have changed it since. */
interface Base {
  number: number
  text: string
  replacedAt?: number
}

function restOf({ content: { spellcheck, appData }, clientData }: NoteView): string {
  return JSON.stringify([spellcheck, appData, clientData])
}

/** Keeps one editor and one note in step. An item carries the number of its base, and editors send it back. */
export class NoteFeed {
  private base: Base = { number: 0, text: '' }
  private formerBase: Base | undefined
  /** What the editor has of the note beside its text. */
  private known: { title: unknown; rest: string } | undefined
  private waitingSaves = 0
  private saving: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly surroundings: () => Surroundings,
    private readonly noteUuid: string,
    private readonly editor: PlainItem,
  ) {}

  /** The item to send, if the editor does not have the note as it is. */
  news(): Content | undefined {
    const { notebook, drafts } = this.surroundings()
    const note = notebook.items.get(this.noteUuid)
    // Until its saves are stored, the note is older than what the editor shows.
    if (note === undefined || this.waitingSaves > 0) return undefined
    const view = this.viewOf({ ...note, content: drafts.contentOf(note) })
    const { title, text } = view.content
    const rest = restOf(view)
    const isNewText = this.known === undefined || text !== this.base.text
    const needsRedrawing = isNewText || rest !== this.known?.rest
    if (!needsRedrawing && title === this.known?.title) return undefined
    if (isNewText) {
      this.formerBase = { ...this.base, replacedAt: performance.now() }
      this.base = { number: this.base.number + 1, text }
    }
    this.known = { title, rest }
    return {
      uuid: note.uuid,
      content_type: note.type,
      created_at: new Date(note.createdAt),
      updated_at: new Date(note.modifiedAt),
      isMetadataUpdate: !needsRedrawing,
      base: this.base.number,
      ...view,
    }
  }

  /** So that `news` has the whole note again. */
  startOver(): void {
    this.known = undefined
  }

  /** Resolves when it is stored. Saves take turns. */
  save(item: Content): Promise<void> {
    const base = this.baseOf(item)
    this.waitingSaves += 1
    const turn = this.saving.then(() => this.store(item, base)).finally(() => (this.waitingSaves -= 1))
    this.saving = turn.catch(() => undefined)
    return turn
  }

  async settled(): Promise<void> {
    await this.saving
  }

  isReadOnly(note = this.surroundings().notebook.items.get(this.noteUuid)): boolean {
    return (
      note === undefined ||
      isLocked(note) ||
      note.content.trashed === true ||
      !mayWriteIn(this.surroundings().notebook, note.vault)
    )
  }

  private baseOf(item: Content): Base {
    const { formerBase: former } = this
    const isRecent = performance.now() - (former?.replacedAt ?? -Infinity) < HELD_BACK_MILLISECONDS
    return former !== undefined && former.number === item.base && isRecent ? former : this.base
  }

  /** As typing in our own editor is: merged with what has come meanwhile, or kept in a conflicted copy. */
  private async store(item: Content, base: Base): Promise<void> {
    const { notebook, drafts, protection } = this.surroundings()
    await drafts.flush()
    const note = notebook.items.get(this.noteUuid)
    if (note === undefined || this.isReadOnly(note)) throw new Error(t('This note cannot be changed.'))
    const shown = textOf(note.content, 'text') === base.text ? note.content : { ...note.content, text: base.text }
    const typing = typingIn(item, shown, this.editor)
    if (Object.keys(typing).length === 0) return
    if (isProtected(note, notebook.items)) protection.prolong()
    drafts.type(note.uuid, shown, typing)
    base.text = typing.text ?? base.text
    // What the editor has saved itself is no news to it.
    if (this.known) this.known.rest = restOf(this.viewOf({ ...note, content: { ...shown, ...typing } }))
    await drafts.flush()
  }

  private viewOf(note: PlainItem): NoteView {
    const { checksSpelling } = this.surroundings().catalog.preferences
    return viewOf(note, this.editor, { isReadOnly: this.isReadOnly(note), checksSpelling })
  }
}
