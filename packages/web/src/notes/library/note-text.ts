import { appDataOf, isRecord, textOf, type Content, type Notebook, type PlainItem } from '@notewarden/client'

export const NOTE = 'Note'

const OWN_TYPES = ['', 'plain-text', 'markdown']
/** The official editors that store a note as it is typed. */
const OWN_EDITORS = /^$|^(com|org)\.standardnotes\.(plain-text|[a-z-]*markdown[a-z-]*)$/
const PREVIEW_CHARACTERS = 160

export function titleOf(content: Content): string {
  return textOf(content, 'title').trim() || 'Untitled'
}

export function namesOtherEditor(content: Content): boolean {
  return !OWN_TYPES.includes(textOf(content, 'noteType')) || !OWN_EDITORS.test(textOf(content, 'editorIdentifier'))
}

/** Before notes named their editor, the editor's own item listed its notes. */
export function belongsToOtherEditor(notebook: Notebook, { uuid, content }: PlainItem): boolean {
  if (content.noteType || content.editorIdentifier) return namesOtherEditor(content)
  if (appDataOf(content).prefersPlainEditor === true) return false
  return notebook.list('SN|Component').some(({ content: { area, associatedItemIds, package_info } }) => {
    const identifier = isRecord(package_info) ? textOf(package_info, 'identifier') : ''
    const listsNote = area === 'editor-editor' && Array.isArray(associatedItemIds) && associatedItemIds.includes(uuid)
    return listsNote && (identifier === '' || !OWN_EDITORS.test(identifier))
  })
}

export interface Typing {
  title?: string
  text?: string
}

/** The official apps list a note by its stored previews, so those follow the text. */
export function withTyping(content: Content, typing: Typing): Content {
  const { text } = typing
  if (text === undefined) return { ...content, ...typing }
  const preview_plain = text.length > PREVIEW_CHARACTERS ? `${text.slice(0, PREVIEW_CHARACTERS)}...` : text
  return { ...content, ...typing, preview_plain, preview_html: undefined }
}
