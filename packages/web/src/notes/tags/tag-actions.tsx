import { textOf, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { titleOf } from '../library/note-text'
import { deleteItems } from '../actions/deletion'
import { IconButton } from '../controls/icons'
import { useScreen } from '../actions/screen-context'
import { ShareDialog } from '../sharing'
import { NameDialog } from './name-dialog'
import { parentOf } from '../library/tags'

export function TagActions({ tag }: { tag: PlainItem }): VNode {
  const { workspace, notebook, catalog, attempt, change, ask } = useScreen()
  const [dialog, setDialog] = useState<'rename' | 'publish'>()
  const close = (): void => setDialog(undefined)
  const hasSibling = (name: string): boolean =>
    catalog.tags.some(
      ({ item }) => item.uuid !== tag.uuid && parentOf(item) === parentOf(tag) && item.content.title === name,
    )
  const confirmDeletion = (): void =>
    ask({
      title: `Delete the tag “${titleOf(tag.content)}”?`,
      consequence: 'Its notes stay, and so do the tags inside it.',
      verb: 'Delete',
      onConfirm: () => attempt(() => deleteItems(notebook, [tag])),
    })

  return (
    <>
      <IconButton icon="share" label="Publish tag" onClick={() => setDialog('publish')} />
      <IconButton icon="pencil" label="Rename tag" onClick={() => setDialog('rename')} />
      <IconButton icon="trash" label="Delete tag" onClick={confirmDeletion} />
      {dialog === 'publish' && <ShareDialog workspace={workspace} subject={tag} onClose={close} />}
      {dialog === 'rename' && (
        <NameDialog
          title="Rename tag"
          verb="Rename"
          name={textOf(tag.content, 'title')}
          isTaken={hasSibling}
          onName={(title) => change(tag.uuid, (content) => ({ ...content, title }))}
          onClose={close}
        />
      )}
    </>
  )
}
