import { referencesOf, textOf, type Content, type Notebook, type PlainItem, type Reference } from '@notewarden/client'

export const TAG = 'Tag'

export interface ListedTag {
  item: PlainItem
  /** With its parents' names: `Work / Invoices`. */
  path: string
  depth: number
  members: Set<string>
  count: number
}

const byName = new Intl.Collator([], { numeric: true })

// An item is replaced when it changes, so the references of each are read once.
const knownMembers = new WeakMap<PlainItem, Set<string>>()

function membersOf(tag: PlainItem): Set<string> {
  const members = knownMembers.get(tag) ?? new Set(referencesOf(tag.content).map(({ uuid }) => uuid))
  knownMembers.set(tag, members)
  return members
}

export function parentOf({ content }: PlainItem): string | undefined {
  return referencesOf(content).find(({ reference_type }) => reference_type === 'TagToParentTag')?.uuid
}

/** Each tag after its parent. One whose parent is missing, or that is its own ancestor, stands at the top. */
export function arrangeTags(tags: PlainItem[], isCounted: (uuid: string) => boolean): ListedTag[] {
  const sorted = tags.toSorted((a, b) => byName.compare(textOf(a.content, 'title'), textOf(b.content, 'title')))
  const children = new Map(sorted.map(({ uuid }): [string, PlainItem[]] => [uuid, []]))
  const roots: PlainItem[] = []
  for (const tag of sorted) (children.get(parentOf(tag) ?? '') ?? roots).push(tag)

  const arranged = new Map<string, ListedTag>()
  function visit(item: PlainItem, parent?: ListedTag): void {
    if (arranged.has(item.uuid)) return
    const name = textOf(item.content, 'title') || 'Untitled'
    const members = membersOf(item)
    const position = parent ? { path: `${parent.path} / ${name}`, depth: parent.depth + 1 } : { path: name, depth: 0 }
    const tag = { item, members, count: [...members].filter(isCounted).length, ...position }
    arranged.set(item.uuid, tag)
    for (const child of children.get(item.uuid) ?? []) visit(child, tag)
  }
  for (const tag of [...roots, ...sorted]) visit(tag)
  return [...arranged.values()]
}

/** By its whole path, or else by its own name. */
export function findTag(tags: ListedTag[], name: string): ListedTag | undefined {
  const matches = (text: string): boolean => text.toLowerCase() === name.toLowerCase()
  return tags.find(({ path }) => matches(path)) ?? tags.find(({ item }) => matches(textOf(item.content, 'title')))
}

export function withoutReferences(content: Content, uuids: ReadonlySet<string>): Content {
  const dropped = new Set<unknown>(referencesOf(content).filter(({ uuid }) => uuids.has(uuid)))
  const all: unknown[] = Array.isArray(content.references) ? content.references : []
  return { ...content, references: all.filter((entry) => !dropped.has(entry)) }
}

export async function tagNote(notebook: Notebook, tag: string, note: string): Promise<void> {
  const reference: Reference = { uuid: note, content_type: 'Note' }
  await notebook.update(tag, (content) => {
    const others = withoutReferences(content, new Set([note])).references as unknown[]
    return { ...content, references: [...others, reference] }
  })
}
