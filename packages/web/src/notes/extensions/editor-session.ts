import { recordOf, type Content, type PlainItem } from '@notewarden/client'
import { explain } from '../../base/explain'
import { Listeners } from '../../base/listeners'
import { t } from '../../text/translate'
import { READ_OPEN_NOTE, isGranted, nameOf } from '../library/components'
import { EditorFrame, type EditorRequest } from './editor-frame'
import { stylesheetForEditors } from './editor-theme'
import { NoteFeed, type Surroundings } from './note-feed'
import { toKept } from './note-view'

const WAIT_MILLISECONDS = { forPage: 30_000, forRequest: 5000 }
/** With Control or Command. They only move the focus or sync, so an editor that makes them up does no harm. */
const FORWARDED_KEYS = /^[kos]$/i
const ABOUT_OTHER_ITEMS = ['stream-items', 'create-item', 'create-items', 'delete-items']

export interface SessionState {
  isReady: boolean
  /** Why it has ended. */
  failure?: string
  /** Why the last save was refused. */
  refusal?: string
}

/** One editor with one note, from its frame's loading to its removal. */
export class EditorSession {
  state: SessionState = { isReady: false }
  private readonly frame: EditorFrame
  private readonly feed: NoteFeed
  private readonly listeners = new Listeners()
  private readonly stopWatching: (() => void)[]
  private subscription: EditorRequest | undefined
  private deadline: ReturnType<typeof setTimeout> | undefined
  private theme: string | undefined

  constructor(
    /** The newest, since a catalog is replaced at each change. */
    public surroundings: Surroundings,
    readonly noteUuid: string,
    readonly editor: PlainItem,
    url: string,
  ) {
    this.feed = new NoteFeed(() => this.surroundings, noteUuid, editor)
    this.frame = new EditorFrame(url, nameOf(editor), {
      onLoad: () => this.register(),
      onLeave: () => this.fail(t('It has left its page.')),
      onRequest: (request) => this.answer(request),
    })
    const { notebook, drafts } = surroundings
    // Changes from elsewhere stay out of sight while there is typing to store.
    this.stopWatching = [
      notebook.onChange(() => this.refresh()),
      drafts.onChange(() => drafts.isEmpty && this.refresh()),
    ]
    this.allow(WAIT_MILLISECONDS.forPage)
  }

  get element(): HTMLIFrameElement {
    return this.frame.element
  }

  onChange(listener: () => void): () => void {
    return this.listeners.add(listener)
  }

  /** A hidden one is told nothing more, and can still save. */
  setShown(isShown: boolean): void {
    this.element.inert = !isShown
    this.refresh()
  }

  restyle(): void {
    if (this.theme === undefined) return
    const theme = stylesheetForEditors()
    if (theme !== this.theme) this.frame.post({ action: 'themes', data: { themes: [theme] } })
    this.theme = theme
  }

  settled(): Promise<void> {
    return this.feed.settled()
  }

  end(): void {
    clearTimeout(this.deadline)
    for (const stop of this.stopWatching) stop()
    this.frame.remove()
  }

  private get isGranted(): boolean {
    const editor = this.surroundings.notebook.items.get(this.editor.uuid)
    return editor !== undefined && isGranted(editor)
  }

  private setState(changes: Partial<SessionState>): void {
    this.state = { ...this.state, ...changes }
    this.listeners.tell()
  }

  private allow(milliseconds: number): void {
    clearTimeout(this.deadline)
    this.deadline = setTimeout(() => this.fail(t('It did not answer.')), milliseconds)
  }

  private fail(failure: string): void {
    this.end()
    this.setState({ failure })
  }

  private register(): void {
    this.allow(WAIT_MILLISECONDS.forRequest)
    const { uuid } = this.editor
    this.theme = stylesheetForEditors()
    const themes = [this.theme]
    const settings = this.surroundings.catalog.preferences.settingsOfEditor(uuid)
    const platform = /Mac|iPhone|iPad/.test(navigator.userAgent) ? 'mac-web' : 'linux-web'
    this.frame.register(settings, { uuid, environment: 'web', platform, activeThemeUrls: themes })
    this.frame.post({ action: 'themes', data: { themes } })
  }

  private refresh(): void {
    if (this.subscription === undefined || this.element.inert || !this.isGranted) return
    const item = this.feed.news()
    if (item !== undefined) this.subscription.reply({ item })
  }

  private answer(request: EditorRequest): void {
    if (!this.isGranted) return
    const { action, data, reply } = request
    if (action === READ_OPEN_NOTE) this.subscribe(request)
    else if (action === 'save-items') void this.save(request)
    else if (action === 'set-component-data') void this.keepSettings(data.componentData)
    else if (action === 'key-down') this.forwardKey(data)
    else if (action === 'request-permissions') reply({})
    else if (ABOUT_OTHER_ITEMS.includes(action)) reply({ error: 'permission-denied', items: [] })
  }

  private subscribe(request: EditorRequest): void {
    clearTimeout(this.deadline)
    this.subscription = request
    this.feed.startOver()
    this.refresh()
    if (!this.state.isReady) this.setState({ isReady: true })
  }

  private async save({ data: { items }, reply }: EditorRequest): Promise<void> {
    const [item = {}, ...others] = Array.isArray(items) ? items.slice(0, 2).map(recordOf) : []
    try {
      if (item.uuid !== this.noteUuid || others.length > 0) {
        throw new Error(t('An editor may change only the open note.'))
      }
      await this.feed.save(item)
      reply({})
      if (this.state.refusal !== undefined) this.setState({ refusal: undefined })
    } catch (error) {
      reply({ error: 'save-error' })
      // The editor goes back to what a locked note holds. Otherwise its text stays, since it is nowhere else.
      if (this.feed.isReadOnly()) this.feed.startOver()
      else this.setState({ refusal: explain(error) })
    }
    this.refresh()
  }

  private async keepSettings(settings: unknown): Promise<void> {
    const { notebook, catalog } = this.surroundings
    try {
      if (!notebook.isReadOnly) {
        await catalog.preferences.keepSettingsOfEditor(notebook, this.editor.uuid, recordOf(toKept(settings)))
      }
    } catch (error) {
      this.setState({ refusal: explain(error) })
    }
  }

  private forwardKey({ key, ctrlKey, metaKey, shiftKey, altKey }: Content): void {
    const isShortcut = (ctrlKey === true || metaKey === true) && shiftKey !== true && altKey !== true
    if (
      !isShortcut ||
      typeof key !== 'string' ||
      !FORWARDED_KEYS.test(key) ||
      document.activeElement !== this.element
    ) {
      return
    }
    document.dispatchEvent(new KeyboardEvent('keydown', { key, ctrlKey: true }))
  }
}
