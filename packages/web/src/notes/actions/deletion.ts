import { referencesOf, type Notebook, type PlainItem } from '@notewarden/client'
import { titleOf } from '../library/note-text'
import { withoutReferences } from '../library/tags'
import type { Screen } from './screen-context'

/** References go too: the official apps would hide a tag whose parent is gone. */
export async function deleteItems(notebook: Notebook, items: PlainItem[]): Promise<void> {
  const uuids = new Set(items.map(({ uuid }) => uuid))
  const referrers = [...notebook.items.values()].filter(
    (item) => !uuids.has(item.uuid) && referencesOf(item.content).some(({ uuid }) => uuids.has(uuid)),
  )
  for (const { uuid } of referrers) await notebook.update(uuid, (content) => withoutReferences(content, uuids))
  for (const uuid of uuids) await notebook.remove(uuid)
}

export function confirmDeletion({ notebook, ask, attempt, closeNote }: Screen, notes: PlainItem[]): void {
  const subject = notes.length === 1 && notes[0] ? `“${titleOf(notes[0].content)}”` : `${notes.length} notes`
  ask({
    title: `Delete ${subject} for good?`,
    consequence: 'The text and its history are deleted on every device. Attachments stay under Files.',
    verb: 'Delete',
    onConfirm() {
      closeNote()
      // Another device may have restored one while the question was open.
      const stillTrashed = notes.filter(({ uuid }) => notebook.items.get(uuid)?.content.trashed === true)
      attempt(() => deleteItems(notebook, stillTrashed))
    },
  })
}
