import { withOwnData, withText, type PlainItem, type ReadNote } from '@notewarden/client'
import { bytesOfEmbedded } from '../../markdown/pictures'
import { t } from '../../text/translate'
import type { Screen } from '../actions/screen-context'
import { keepInTrash } from '../library/replace-text'
import { uploadOf, type Upload } from '../library/uploads'

const EMBEDDED_FILE = /\[([^\]\n]*)\]\((data:([\w.+-]+\/([\w.+-]+))?[^,)]*;base64,[\w+/=]*)\)/g

/** Resolves to false where there is no history, or it cannot be reached. */
export async function keepInHistory({ workspace, notebook }: Screen, uuid: string): Promise<boolean> {
  await workspace.syncNow()
  if (workspace.api === undefined || notebook.stored(uuid)?.pending !== undefined) return false
  return workspace.api.call('POST', `/v2/items/${uuid}/revisions`, {}).then(
    () => true,
    () => false,
  )
}

/** Files that the text holds become attachments, so that it stays fit to be edited. */
async function withFilesAttached({ workspace, uploads }: Screen, note: PlainItem, markdown: string): Promise<string> {
  if (workspace.api === undefined || workspace.status() === 'offline') return markdown
  const begun: Upload[] = []
  const text = markdown.replace(EMBEDDED_FILE, (_, label: string, address: string, type = '', extension = 'bin') => {
    const name = label.replace(/\\(.)/g, '$1') || `file.${String(extension)}`
    const upload = uploadOf(new File([bytesOfEmbedded(address)], name, { type: String(type) }), note)
    begun.push(upload)
    return `[${label}](attachment:${upload.uuid})`
  })
  await uploads.attach(workspace.api, begun)
  return text
}

export async function convertToMarkdown(screen: Screen, note: PlainItem, { markdown, links }: ReadNote): Promise<void> {
  const { notebook } = screen
  const isKept = await keepInHistory(screen, note.uuid)
  if (notebook.items.get(note.uuid)?.content.text !== note.content.text) {
    throw new Error(t('The note has changed meanwhile. Look at the preview again.'))
  }
  if (!isKept) await keepInTrash(notebook, note, t('before turning into Markdown'))
  const text = await withFilesAttached(screen, note, markdown)
  await notebook.update(
    note.uuid,
    (content) =>
      withOwnData(withText({ ...content, noteType: 'plain-text', editorIdentifier: undefined }, text), { links }),
    note.content,
  )
}
