import { recordOf, kindOfNote, textOf, type Content, type NoteKind, type PlainItem } from '@notewarden/client'
import type { VNode } from 'preact'
import { t } from '../../text/translate'
import { useScreen, type Screen } from '../actions/screen-context'
import { Modal } from '../controls/modal'
import { conversionCommand } from '../formats/conversion-command'
import { keepInHistory } from '../formats/convert'
import { keepInTrash } from '../library/replace-text'
import { editorOf, identifierOf, nameOf } from '../library/components'
import './extensions.css'

/** Their text makes sense as it stands. */
const LINE_KINDS: NoteKind[] = ['plain', 'markdown', 'task', 'code']

function fieldsFor(editor: PlainItem | undefined): Content {
  if (editor === undefined) return { noteType: 'plain-text', editorIdentifier: undefined }
  const noteType = textOf(recordOf(editor.content.package_info), 'note_type') || 'unknown'
  return { noteType, editorIdentifier: identifierOf(editor) }
}

/** An editor may replace a text that it does not understand, so that text is kept first. */
async function switchEditor(screen: Screen, note: PlainItem, editor: PlainItem | undefined): Promise<void> {
  const isAtRisk = editor !== undefined && textOf(note.content, 'text') !== ''
  if (isAtRisk && !(await keepInHistory(screen, note.uuid))) {
    await keepInTrash(screen.notebook, note, t('before changing its editor'))
  }
  await screen.notebook.mark([note.uuid], (content) => ({ ...content, ...fieldsFor(editor) }))
}

export function EditorDialog({ uuid, onClose }: { uuid: string; onClose: () => void }): VNode | null {
  const screen = useScreen()
  const { notebook, catalog } = screen
  const note = notebook.items.get(uuid)
  if (note === undefined) return null
  const current = editorOf(note, catalog.editors)
  const kind = kindOfNote(note.content, { uuid, items: notebook.items })
  const hasText = textOf(note.content, 'text') !== ''

  function choose(editor: PlainItem | undefined): void {
    if (note === undefined || editor === current) return
    if (editor === undefined && hasText && !LINE_KINDS.includes(kind)) conversionCommand(screen, note).run()
    else screen.attemptOn([uuid], () => switchEditor(screen, note, editor))
  }

  return (
    <Modal title={t('Open with')} onClose={onClose}>
      {hasText && (
        <p class="muted">
          {t(
            'Each editor has its own way to store a text, and may change one that it does not know. The history keeps the present version.',
          )}
        </p>
      )}
      <form method="dialog" class="stack editor-choices">
        {[undefined, ...catalog.editors].map((editor) => (
          <button key={editor?.uuid} aria-current={editor === current} onClick={() => choose(editor)} dir="auto">
            {editor ? nameOf(editor) : t('This app’s own editor')}
          </button>
        ))}
      </form>
    </Modal>
  )
}
