import { appDataOf, withAppData, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { HistoryDialog } from '../history/history-dialog'
import { IconButton } from '../controls/icons'
import { useScreen } from '../actions/screen-context'
import { ShareDialog } from '../sharing'

interface Props {
  note: PlainItem
  /** Not set where the text is no Markdown. */
  isPreviewing: boolean | undefined
  onTogglePreview: () => void
  onAttach: () => void
}

export function NoteToolbar({ note, isPreviewing, onTogglePreview, onAttach }: Props): VNode {
  const { workspace, notebook, drafts, attempt, change, closeNote } = useScreen()
  const [dialog, setDialog] = useState<'history' | 'share'>()
  const { pinned, archived, locked } = appDataOf(note.content)
  const isTrashed = note.content.trashed === true
  const show = (name: typeof dialog): void => attempt(() => drafts.flush().then(() => setDialog(name)))

  return (
    <>
      {isPreviewing !== undefined && (
        <IconButton icon="eye" label="Preview" keys="Control+E" isPressed={isPreviewing} onClick={onTogglePreview} />
      )}
      {!notebook.isReadOnly && (
        <>
          <IconButton
            icon="pin"
            label="Pin"
            isPressed={pinned === true}
            onClick={() => change(note.uuid, (content) => withAppData(content, { pinned: pinned !== true }))}
          />
          {locked !== true && <IconButton icon="clip" label="Attach a file" onClick={onAttach} />}
          <IconButton icon="share" label="Share" onClick={() => show('share')} />
        </>
      )}
      <IconButton icon="clock" label="History" onClick={() => show('history')} />
      {!notebook.isReadOnly && locked !== true && !isTrashed && (
        <>
          <IconButton
            icon="archive"
            label={archived === true ? 'Unarchive' : 'Archive'}
            onClick={() => {
              change(note.uuid, (content) => withAppData(content, { archived: archived !== true }))
              closeNote()
            }}
          />
          <IconButton
            icon="trash"
            label="Move to trash"
            onClick={() => {
              change(note.uuid, (content) => ({ ...content, trashed: true }))
              closeNote()
            }}
          />
        </>
      )}
      {dialog === 'history' && <HistoryDialog note={note} onClose={() => setDialog(undefined)} />}
      {dialog === 'share' && <ShareDialog workspace={workspace} subject={note} onClose={() => setDialog(undefined)} />}
    </>
  )
}
