import type { PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { IconButton } from '../controls/icons'
import { useScreen } from '../actions/screen-context'
import { TAG, findTag, tagNote, withoutReferences } from '../library/tags'

export function NoteTags({ note, isReadOnly }: { note: PlainItem; isReadOnly: boolean }): VNode {
  const { notebook, catalog, attempt, change } = useScreen()
  const own = catalog.tags.filter(({ members }) => members.has(note.uuid))
  const others = catalog.tags.filter(({ members }) => !members.has(note.uuid))

  function add(field: HTMLInputElement): void {
    const title = field.value.trim()
    field.value = ''
    if (title === '') return
    attempt(async () => {
      const uuid = findTag(catalog.tags, title)?.item.uuid ?? (await notebook.create(TAG, { title }))
      await tagNote(notebook, uuid, note.uuid)
    })
  }

  return (
    <div class="note-tags" role="group" aria-label="Tags of this note">
      {own.map(({ item, path }) => (
        <span class="tag-chip" key={item.uuid}>
          {path}
          {!isReadOnly && (
            <IconButton
              icon="close"
              label={`Remove the tag ${path}`}
              onClick={() => change(item.uuid, (content) => withoutReferences(content, new Set([note.uuid])))}
            />
          )}
        </span>
      ))}
      {!isReadOnly && (
        <input
          aria-label="Add a tag"
          placeholder="Add a tag"
          list="other-tags"
          autocomplete="off"
          enterkeyhint="done"
          onChange={({ currentTarget }) => add(currentTarget)}
          onKeyDown={({ key, isComposing, currentTarget }) => key === 'Enter' && !isComposing && add(currentTarget)}
        />
      )}
      <datalist id="other-tags">
        {others.map(({ item, path }) => (
          <option key={item.uuid} value={path} />
        ))}
      </datalist>
    </div>
  )
}
