import type { Api, Content, Notebook, PlainItem } from '@notewarden/client'
import type { ListedRevision, Revision } from '@notewarden/protocol'
import { NOTE, titleOf } from '../library/note-text'

/** The text, and what says how to read it. Tags, pins and the like stay as they are now. */
const RESTORED_FIELDS = ['title', 'text', 'preview_plain', 'preview_html', 'noteType', 'editorIdentifier']

export async function listRevisions(api: Api, noteUuid: string): Promise<ListedRevision[]> {
  return (await api.call<{ revisions: ListedRevision[] }>('GET', `/v2/items/${noteUuid}/revisions`)).revisions
}

/** A duplicate inherits revisions that were encrypted for its original, which only the ciphertext still names. */
function encryptedFor({ content, item_uuid }: Revision): string {
  const [version, , uuidOf003, authenticated = ''] = (content ?? '').split(':')
  try {
    return (version === '003' ? uuidOf003 : (JSON.parse(atob(authenticated)) as { u?: string }).u) ?? item_uuid
  } catch {
    return item_uuid
  }
}

export async function readRevision(
  api: Api,
  notebook: Notebook,
  { uuid, item_uuid }: ListedRevision,
): Promise<Content> {
  const { revision } = await api.call<{ revision: Revision }>('GET', `/v2/items/${item_uuid}/revisions/${uuid}`)
  const { content, enc_item_key, items_key_id } = revision
  const payload = { uuid: encryptedFor(revision), content_type: NOTE, content, enc_item_key, items_key_id }
  const plain = notebook.keyring.decrypt(payload)
  if (plain === undefined) throw new Error('This version was encrypted with a key that this device does not have.')
  return plain
}

/** The server keeps a version only every few minutes, so the text that is replaced may be in none. */
export async function restoreRevision(notebook: Notebook, note: PlainItem, revision: Content): Promise<void> {
  const title = `${titleOf(note.content)} (before restoring)`
  await notebook.create(NOTE, { ...note.content, title, trashed: true, conflict_of: undefined })
  const restored = Object.fromEntries(RESTORED_FIELDS.map((field) => [field, revision[field]]))
  await notebook.update(note.uuid, (content) => ({ ...content, ...restored }), note.content)
}
