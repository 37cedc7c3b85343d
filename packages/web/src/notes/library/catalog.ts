import {
  FILE,
  NOTE,
  TAG,
  VAULT_LISTING,
  attachmentsIn,
  referencesOf,
  refersTo,
  textOf,
  vaultOf,
  type Notebook,
  type PlainItem,
  type Vault,
  type VaultPlace,
} from '@notewarden/client'
import { COMPONENT, isHostedEditor, ownComponents } from './components'
import { ListedNote } from './listed-note'
import { isProtected } from './note-text'
import { ALL_NOTES, BUILT_IN_PREDICATES, RuleSubject, SMART_VIEW, TRASH, type Place } from './places'
import { meets, namesField } from './predicates'
import { PREFERENCES, Preferences, type ListOptions, type SortKey } from './preferences'
import { search, type Query } from './search'
import { arrangeTags, byTitle, type ListedTag } from './tags'

/** English, as in the official apps, so that both show one order. */
const alphabet = new Intl.Collator('en', { numeric: true })

const ORDERS: Record<SortKey, (a: ListedNote, b: ListedNote) => number> = {
  created_at: (a, b) => b.item.createdAt - a.item.createdAt,
  userModifiedDate: (a, b) => b.item.modifiedAt - a.item.modifiedAt,
  title: (a, b) => alphabet.compare(a.title, b.title),
}

// An item is replaced when it changes, so each is prepared once.
const prepared = new WeakMap<PlainItem, ListedNote>()

function listed(item: PlainItem, items: Notebook['items']): ListedNote {
  const known = prepared.get(item)
  const isHidden = isProtected(item, items)
  if (known?.isProtected === isHidden) return known
  const note = new ListedNote(item, isHidden, items)
  prepared.set(item, note)
  return note
}

function addTo<Value>(lists: Map<string, Value[]>, key: string, value: Value): void {
  const list = lists.get(key)
  if (list === undefined) lists.set(key, [value])
  else list.push(value)
}

export interface Conflict {
  original: PlainItem
  copy: PlainItem
}

/** The notebook at one moment, arranged for the screen. */
export class Catalog {
  readonly notes: ListedNote[] = []
  readonly tags: ListedTag[]
  readonly smartViews: PlainItem[]
  readonly files: PlainItem[]
  readonly vaults: Vault[]
  /** The installed ones that this server seems to host. */
  readonly editors: PlainItem[]
  readonly preferences: Preferences
  /** Those that nobody has resolved, the newest first. */
  readonly conflicts: Conflict[]
  readonly items: Notebook['items']
  private readonly orders = new Map<SortKey, ListedNote[]>()
  private readonly earlierOrders: Map<SortKey, ListedNote[]> | undefined
  private referrers: Map<string, PlainItem[]> | undefined
  private tagsByNote: Map<string, ListedTag[]> | undefined
  private notesByTitle: Map<string, ListedNote[]> | undefined

  /** `shared` has the uuids of the notes that a link shows. The catalog before this one makes sorting quick. */
  constructor(
    { items }: Pick<Notebook, 'items'>,
    readonly shared: ReadonlySet<string> = new Set(),
    earlier?: Catalog,
  ) {
    this.items = items
    this.earlierOrders = earlier?.orders
    const others = new Map<string, PlainItem[]>()
    for (const item of items.values()) {
      if (item.type === NOTE) this.notes.push(listed(item, items))
      else addTo(others, item.type, item)
    }
    this.files = others.get(FILE) ?? []
    this.tags = arrangeTags(others.get(TAG) ?? [])
    this.vaults = (others.get(VAULT_LISTING) ?? []).map(vaultOf).sort((a, b) => alphabet.compare(a.name, b.name))
    this.editors = ownComponents(others.get(COMPONENT) ?? []).filter(isHostedEditor)
    this.smartViews = (others.get(SMART_VIEW) ?? []).sort(byTitle)
    this.preferences = new Preferences(others.get(PREFERENCES) ?? [], items)
    this.conflicts = this.notes
      .filter(({ item, isTrashed }) => item.content.conflict_of && !isTrashed)
      .sort(ORDERS.userModifiedDate)
      .flatMap(({ item: copy }) => {
        const original = items.get(textOf(copy.content, 'conflict_of'))
        return original && original.content.trashed !== true ? { original, copy } : []
      })
  }

  has(place: Place): boolean {
    return (
      BUILT_IN_PREDICATES.has(place) || [TAG, SMART_VIEW, VAULT_LISTING].includes(this.items.get(place)?.type ?? '')
    )
  }

  /** The vault that this list shows. */
  vaultAt(place: Place): Vault | undefined {
    return this.vaults.find(({ uuid }) => uuid === place)
  }

  vaultOf(place: VaultPlace | undefined): Vault | undefined {
    return place && this.vaults.find(({ id }) => id === place.id)
  }

  /** False in a vault that this account may only read. */
  mayChange({ vault }: { vault?: VaultPlace }): boolean {
    return vault === undefined || (this.vaultOf(vault)?.permission ?? 'read') !== 'read'
  }

  tag(uuid: string): ListedTag | undefined {
    return this.tags.find(({ item }) => item.uuid === uuid)
  }

  /** In the order of that list, with pinned notes first. */
  find(place: Place, query: Query): ListedNote[] {
    const options = this.preferences.optionsOf(place)
    const notes = this.sorted(options.sortBy).filter(this.testFor(place, options, query))
    if (options.sortReverse) notes.reverse()
    return search(
      [...notes.filter(({ isPinned }) => isPinned), ...notes.filter(({ isPinned }) => !isPinned)],
      query,
      this,
    )
  }

  count(place: Place): number {
    const isListed = this.testFor(place, this.preferences.optionsOf(place))
    const members = this.tag(place)?.members
    if (members === undefined) return this.notes.filter(isListed).length
    return [...members].filter((uuid) => {
      const item = this.items.get(uuid)
      return item?.type === NOTE && isListed(listed(item, this.items))
    }).length
  }

  /** How many notes a smart view with these rules would list. */
  countMeeting(predicate: unknown): number {
    return this.notes.filter(this.testFor('', this.preferences.optionsOf(''), undefined, predicate)).length
  }

  /** Those outside the trash, the last edited first. */
  recentNotes(): ListedNote[] {
    return this.sorted('userModifiedDate').filter(({ isTrashed }) => !isTrashed)
  }

  tagsOf(uuid: string): ListedTag[] {
    if (this.tagsByNote === undefined) {
      this.tagsByNote = new Map()
      for (const tag of this.tags) for (const member of tag.members) addTo(this.tagsByNote, member, tag)
    }
    return this.tagsByNote.get(uuid) ?? []
  }

  /** The oldest of those that are neither trashed nor a conflicted copy. */
  noteTitled(key: string): PlainItem | undefined {
    if (this.notesByTitle === undefined) {
      this.notesByTitle = new Map()
      const live = this.notes.filter(({ item, isTrashed }) => !isTrashed && !item.content.conflict_of)
      for (const note of live) addTo(this.notesByTitle, note.titleKey, note)
    }
    return this.notesByTitle.get(key)?.toSorted(ORDERS.created_at).at(-1)?.item
  }

  conflictsOf(uuid: string): Conflict[] {
    return this.conflicts.filter(({ original, copy }) => original.uuid === uuid || copy.uuid === uuid)
  }

  notesReferringTo(uuid: string): PlainItem[] {
    if (this.referrers === undefined) {
      this.referrers = new Map()
      for (const { item } of this.notes) {
        for (const reference of referencesOf(item.content)) addTo(this.referrers, reference.uuid, item)
      }
    }
    return this.referrers.get(uuid) ?? []
  }

  notesWith(file: PlainItem): PlainItem[] {
    const named = referencesOf(file.content).flatMap(({ uuid }) => this.items.get(uuid) ?? [])
    return [...named.filter(({ type }) => type === NOTE), ...this.notesReferringTo(file.uuid)]
  }

  /** With the pictures that its text shows, which may have been copied from another note's. */
  filesOf(note: PlainItem): PlainItem[] {
    if (this.files.length === 0) return []
    const shown = attachmentsIn(textOf(note.content, 'text'))
    return this.files.filter(
      (file) => refersTo(file, note.uuid) || refersTo(note, file.uuid) || shown.includes(file.uuid),
    )
  }

  /** Starts from the last order, in which nearly all are in place. */
  private sorted(key: SortKey): ListedNote[] {
    const known = this.orders.get(key)
    if (known !== undefined) return known
    const unplaced = new Set(this.notes)
    const placed: ListedNote[] = []
    for (const note of this.earlierOrders?.get(key) ?? []) if (unplaced.delete(note)) placed.push(note)
    const order = [...placed, ...unplaced].sort((a, b) => ORDERS[key](a, b) || ORDERS.userModifiedDate(a, b))
    this.orders.set(key, order)
    return order
  }

  /** A search also looks in the archive, and in the trash if it says so. */
  private testFor(place: Place, options: ListOptions, query?: Query, rules?: unknown): (note: ListedNote) => boolean {
    const members = this.tag(place)?.members
    const predicate = rules ?? BUILT_IN_PREDICATES.get(place) ?? this.items.get(place)?.content.predicate
    const conditions = query?.conditions ?? []
    const isNamed = (field: string): boolean =>
      namesField(predicate, field) || conditions.some(({ kind, value }) => kind === 'is' && value === field)
    const withTrashed = options.showTrashed || isNamed('trashed')
    const withArchived = options.showArchived || isNamed('archived') || place === TRASH || conditions.length > 0
    const withPinned = !options.hidePinned || isNamed('pinned') || place === TRASH
    const withProtected = !options.hideProtected || isNamed('protected') || place === TRASH
    const tagsOf = (uuid: string): ListedTag[] => this.tagsOf(uuid)
    const vault = this.vaultAt(place)
    function isHere(note: ListedNote): boolean {
      if (vault !== undefined) return note.item.vault?.id === vault.id
      return place === ALL_NOTES || (members?.has(note.item.uuid) ?? meets(new RuleSubject(note, tagsOf), predicate))
    }
    return (note) =>
      (withTrashed || !note.isTrashed) &&
      (withArchived || !note.isArchived) &&
      (withPinned || !note.isPinned) &&
      (withProtected || !note.isProtected) &&
      isHere(note)
  }
}
