import {
  appDataOf,
  ownDataOf,
  textOf,
  withAppData,
  withOwnData,
  type Content,
  type PlainItem,
} from '@notewarden/client'
import type { VNode } from 'preact'
import { t } from '../../text/translate'
import { useScreen } from '../actions/screen-context'
import { confirmDeletion } from '../actions/deletion'
import type { Offered } from '../controls/commands'
import { Notice } from '../controls/notice'

interface Props {
  note: PlainItem
  /** Its editor is one that this app can only show. */
  isOnlyShown: boolean
  convert: Offered
}

/** Why this note is not an ordinary one, and the way to make it one. */
export function NoteNotices({ note, isOnlyShown, convert }: Props): VNode {
  const screen = useScreen()
  const { notebook, catalog, mark, openNote, compare } = screen
  const { uuid, content } = note
  const original = textOf(content, 'conflict_of')
  const [conflict] = catalog.conflictsOf(uuid)
  const comparing = conflict && <button onClick={() => compare(conflict)}>{t('Compare')}</button>
  const mayChange = !notebook.isReadOnly && catalog.mayChange(note)
  const offer = (label: string, edit: (content: Content) => Content): VNode | false =>
    mayChange && <button onClick={() => mark([uuid], edit)}>{label}</button>

  return (
    <>
      {content.trashed === true && (
        <Notice text={t('This note is in the trash.')}>
          {offer(t('Restore'), (old) => ({ ...old, trashed: false }))}
          {mayChange && (
            <button class="danger" onClick={() => confirmDeletion(screen, [note])}>
              {t('Delete for good')}
            </button>
          )}
        </Notice>
      )}
      {original !== '' && (
        <Notice text={t('This note was changed in two places at once. This copy keeps one of the two texts.')}>
          {comparing}
          {notebook.items.has(original) && <button onClick={() => openNote(original)}>{t('Open the original')}</button>}
          {offer(t('Keep as a note'), (old) => ({ ...old, conflict_of: undefined }))}
        </Notice>
      )}
      {original === '' && conflict && (
        <Notice text={t('This note was changed in two places at once. A copy keeps the other text.')}>
          {comparing}
        </Notice>
      )}
      {isOnlyShown && (
        <Notice tone="calm" text={t('This note was made with another editor, so it is read-only here.')}>
          {convert && <button onClick={convert.run}>{convert.label}</button>}
        </Notice>
      )}
      {!catalog.mayChange(note) && <Notice tone="calm" text={t('You may read this vault, but not change it.')} />}
      {ownDataOf(content).rescuedFrom !== undefined && (
        <Notice
          text={t('This edit did not reach its vault, where you can no longer write. It is now a note of your own.')}
        >
          {offer(t('Understood'), (old) => withOwnData(old, { rescuedFrom: undefined }))}
        </Notice>
      )}
      {appDataOf(content).locked === true && (
        <Notice text={t('Editing is switched off for this note.')}>
          {offer(t('Allow editing'), (old) => withAppData(old, { locked: false }))}
        </Notice>
      )}
    </>
  )
}
