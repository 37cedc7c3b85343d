import type { Content, Notebook, PlainItem } from '@notewarden/client'
import { withTyping, type Typing } from './note-text'

const PAUSE_MILLISECONDS = 300
const LONGEST_WAIT_MILLISECONDS = 3000

interface Draft {
  /** The version that the typing was done on. */
  shown: Content
  typing: Typing
}

/** Typing that the notebook does not have yet. It stays here until it is stored, whichever note is open. */
export class Drafts {
  /** Why the last attempt to store failed. */
  failure: string | undefined
  private readonly unsaved = new Map<string, Draft>()
  private readonly listeners = new Set<() => void>()
  private saving: Promise<void> = Promise.resolve()
  private timer: ReturnType<typeof setTimeout> | undefined
  private dueAt = Infinity

  constructor(private readonly notebook: Notebook) {}

  get isEmpty(): boolean {
    return this.unsaved.size === 0
  }

  /** What an editor shows. Changes from elsewhere wait until the typing has been merged with them. */
  contentOf({ uuid, content }: PlainItem): Content {
    const draft = this.unsaved.get(uuid)
    return draft ? { ...draft.shown, ...draft.typing } : content
  }

  onChange(listener: () => void): () => void {
    this.listeners.add(listener)
    return () => this.listeners.delete(listener)
  }

  type(uuid: string, shown: Content, typing: Typing): void {
    const draft = this.unsaved.get(uuid) ?? { shown, typing }
    draft.typing = { ...draft.typing, ...typing }
    this.unsaved.set(uuid, draft)
    this.dueAt = Math.min(this.dueAt, performance.now() + LONGEST_WAIT_MILLISECONDS)
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.saveNow(), Math.min(PAUSE_MILLISECONDS, this.dueAt - performance.now()))
    this.announce()
  }

  /** For callers that do not wait. They learn of trouble through `failure`. */
  saveNow(): void {
    this.flush().catch(() => undefined)
  }

  flush(): Promise<void> {
    clearTimeout(this.timer)
    this.dueAt = Infinity
    const turn = this.saving.then(() => this.saveAll())
    this.saving = turn
      .then(
        () => {
          this.failure = undefined
        },
        (error: unknown) => {
          this.failure = error instanceof Error ? error.message : String(error)
        },
      )
      .then(() => this.announce())
    return turn
  }

  private async saveAll(): Promise<void> {
    for (const [uuid, draft] of [...this.unsaved]) {
      const { shown, typing } = draft
      draft.typing = {}
      draft.shown = withTyping(shown, typing)
      try {
        await this.notebook.update(uuid, (content) => withTyping(content, typing), shown)
      } catch (error) {
        Object.assign(draft, { shown, typing: { ...typing, ...draft.typing } })
        throw error
      }
      if (Object.keys(draft.typing).length === 0) this.unsaved.delete(uuid)
    }
  }

  private announce(): void {
    for (const listener of this.listeners) listener()
  }
}
