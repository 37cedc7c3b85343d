import { isAuthenticator, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { t } from '../../text/translate'
import { noteCommands } from '../actions/note-commands'
import { useScreen } from '../actions/screen-context'
import { PublishDialog, useHasBlogs } from '../blog'
import { useCommands, type Offered } from '../controls/commands'
import { fetched } from '../controls/fetched'
import { CommandButton, MenuButton } from '../controls/menu'
import { ShareDialog } from '../sharing'
import { movingCommand } from '../vaults/commands'

const HistoryDialog = fetched(async () => (await import('../history/history-dialog')).HistoryDialog)

export type ViewCommands = Record<
  'preview' | 'outline' | 'find' | 'print' | 'attach' | 'plain' | 'spelling' | 'convert' | 'editor' | 'stored',
  Offered
>

/** Its dialogs go with it, as when a protected note closes. On a phone, some buttons are only in the menu. */
export function NoteToolbar({ note, view }: { note: PlainItem; view: ViewCommands }): VNode {
  const screen = useScreen()
  const { workspace, notebook, attemptOn } = screen
  const [dialog, setDialog] = useState<'history' | 'share' | 'blog'>()
  const show = (name: typeof dialog): void => attemptOn([note.uuid], async () => setDialog(name))
  const { star, pin, lock, protect, duplicate, exportAll, archive, trash } = noteCommands(screen, [note])
  const share: Offered = !notebook.isReadOnly &&
    !isAuthenticator(note.content) && { label: t('Share'), icon: 'share', run: () => show('share') }
  const blog: Offered = useHasBlogs(workspace) &&
    share && { label: t('Publish to a blog'), icon: 'upload', run: () => show('blog') }
  const history: Offered = { label: t('History'), icon: 'clock', run: () => show('history') }
  const groups = [
    [view.find, view.outline, history],
    [pin, lock, protect, view.plain, view.spelling, view.editor, view.stored],
    [movingCommand(screen, [note]), share, blog, duplicate, view.convert, exportAll, view.print],
    [archive, trash],
  ]
  useCommands([view.preview, view.attach, star, ...groups.flat()])

  return (
    <>
      <CommandButton command={view.preview} />
      <CommandButton command={view.outline} class="if-roomy" />
      <CommandButton command={star} />
      <CommandButton command={pin} class="if-roomy" />
      <CommandButton command={view.attach} />
      {[share, history, archive].map((command, index) => (
        <CommandButton key={index} command={command} class="if-roomy" />
      ))}
      <CommandButton command={trash} />
      <MenuButton label={t('More for this note')} groups={groups} />
      {dialog === 'history' && <HistoryDialog note={note} onClose={() => setDialog(undefined)} />}
      {dialog === 'share' && <ShareDialog workspace={workspace} subject={note} onClose={() => setDialog(undefined)} />}
      {dialog === 'blog' && <PublishDialog note={note} onClose={() => setDialog(undefined)} />}
    </>
  )
}
