import {
  appDataOf,
  recordOf,
  textOf,
  withAppData,
  type Content,
  type Notebook,
  type PlainItem,
} from '@notewarden/client'
import { BUILT_IN_PREDICATES, type Place } from './places'

export const PREFERENCES = 'SN|UserPreferences'

const SWITCHES = [
  'sortReverse',
  'showArchived',
  'showTrashed',
  'hidePinned',
  'hideProtected',
  'hideNotePreview',
  'hideDate',
  'hideTags',
] as const
const KEYS: string[] = ['sortBy', ...SWITCHES]

export type SortKey = 'created_at' | 'userModifiedDate' | 'title'
export type ListSwitch = (typeof SWITCHES)[number]
export type ListOptions = Record<ListSwitch, boolean> & { sortBy: SortKey }

function sortKeyOf(stored: unknown): SortKey {
  if (stored === 'title') return stored
  const isByEdit = stored === 'userModifiedDate' || stored === 'client_updated_at' || stored === 'updated_at'
  return isByEdit ? 'userModifiedDate' : 'created_at'
}

/** An account's preferences, which it shares with the official apps. A list's own options go before the general ones. */
export class Preferences {
  /** Where two devices each made one, the official apps keep the earliest. */
  private readonly item: PlainItem | undefined

  constructor(
    candidates: PlainItem[],
    private readonly items: Notebook['items'],
  ) {
    this.item = candidates.toSorted((a, b) => a.createdAt - b.createdAt)[0]
  }

  get tagsParentsToo(): boolean {
    return this.general.noteAddToParentFolders !== false
  }

  get checksSpelling(): boolean {
    return this.general.spellcheck !== false
  }

  /** By the keys' ids. The server knows no names. */
  get keyNames(): Map<string, string> {
    try {
      const entries = JSON.parse(textOf(this.general, 'authenticatorNames')) as unknown[][]
      return new Map(entries.map(([id, name]) => [String(id), String(name)]))
    } catch {
      return new Map()
    }
  }

  nameKey(notebook: Notebook, id: string, name: string): Promise<void> {
    return this.changeGeneral(notebook, () => ({
      authenticatorNames: JSON.stringify([...this.keyNames.set(id, name)]),
    }))
  }

  settingsOfEditor(uuid: string): Content {
    const kept = recordOf(this.general.componentPreferences)[uuid]
    return recordOf(kept ?? this.items.get(uuid)?.content.componentData)
  }

  async keepSettingsOfEditor(notebook: Notebook, uuid: string, settings: Content): Promise<void> {
    if (JSON.stringify(settings) === JSON.stringify(this.settingsOfEditor(uuid))) return
    await this.changeGeneral(notebook, ({ componentPreferences }) => ({
      componentPreferences: { ...recordOf(componentPreferences), [uuid]: settings },
    }))
  }

  optionsOf(place: Place): ListOptions {
    const own = this.ownOptionsOf(place)
    const valueOf = (key: string): unknown => own[key] ?? this.general[key]
    const switches = Object.fromEntries(SWITCHES.map((key) => [key, valueOf(key) === true]))
    return { ...(switches as Record<ListSwitch, boolean>), sortBy: sortKeyOf(valueOf('sortBy')) }
  }

  hasOwnOptions(place: Place): boolean {
    const own = this.ownOptionsOf(place)
    return KEYS.some((key) => own[key] !== undefined)
  }

  /** For this list if it has options of its own, and else for all that have none. */
  setOptions(notebook: Notebook, place: Place, changes: Partial<ListOptions>): Promise<void> {
    if (this.hasOwnOptions(place)) return this.changeOwnOptions(notebook, place, changes)
    return this.changeGeneral(notebook, () => changes)
  }

  setHasOwnOptions(notebook: Notebook, place: Place, hasOwn: boolean): Promise<void> {
    const none = Object.fromEntries(KEYS.map((key) => [key, undefined]))
    return this.changeOwnOptions(notebook, place, hasOwn ? this.optionsOf(place) : none)
  }

  private get general(): Content {
    return appDataOf(this.item?.content ?? {})
  }

  private ownOptionsOf(place: Place): Content {
    if (BUILT_IN_PREDICATES.has(place)) return recordOf(recordOf(this.general.systemViewPreferences)[place])
    return recordOf(this.items.get(place)?.content.preferences)
  }

  private changeOwnOptions(notebook: Notebook, place: Place, changes: Content): Promise<void> {
    if (!BUILT_IN_PREDICATES.has(place)) {
      return notebook.mark([place], (content) => ({
        ...content,
        preferences: { ...recordOf(content.preferences), ...changes },
      }))
    }
    return this.changeGeneral(notebook, (general) => {
      const views = recordOf(general.systemViewPreferences)
      return { systemViewPreferences: { ...views, [place]: { ...recordOf(views[place]), ...changes } } }
    })
  }

  private async changeGeneral(notebook: Notebook, change: (general: Content) => Content): Promise<void> {
    const uuid = this.item?.uuid ?? notebook.list(PREFERENCES)[0]?.uuid ?? (await notebook.create(PREFERENCES, {}))
    await notebook.update(uuid, (content) => withAppData(content, change(appDataOf(content))))
  }
}
