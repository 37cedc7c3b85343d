import { appDataOf, isRecord, textOf, type Content, type PlainItem } from './content'

/** `plain` is also what our own editor writes. `unknown` is a third party's editor. */
export type NoteKind =
  'plain' | 'markdown' | 'task' | 'code' | 'super' | 'rich-text' | 'spreadsheet' | 'authentication' | 'unknown'

/** A note's place among the other items, which give its links their names. */
export interface NoteContext {
  uuid: string
  items: ReadonlyMap<string, PlainItem>
}

const OTHER_TYPES: NoteKind[] = ['markdown', 'task', 'code', 'rich-text', 'spreadsheet', 'authentication']
const EDITORS: [RegExp, NoteKind][] = [
  [/^plain-text$/, 'plain'],
  [/^super-editor$/, 'super'],
  [/markdown/, 'markdown'],
  [/^(plus|bold)-editor$/, 'rich-text'],
  [/^code-editor$/, 'code'],
  [/^simple-task-editor$/, 'task'],
  [/^standard-sheets$/, 'spreadsheet'],
  [/^token-vault$/, 'authentication'],
]

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function kindOfEditor(identifier: string): NoteKind | undefined {
  const name = /^(?:com|org)\.standardnotes\.([a-z-]+)$/.exec(identifier)?.[1] ?? ''
  return EDITORS.find(([pattern]) => pattern.test(name))?.[1]
}

/** Before notes named their editor, the editor's own item listed its notes. */
function kindByComponent({ uuid, items }: NoteContext): NoteKind {
  for (const { type, content } of items.values()) {
    if (type !== 'SN|Component' || content.area !== 'editor-editor') continue
    const { associatedItemIds, package_info } = content
    if (!Array.isArray(associatedItemIds) || !associatedItemIds.includes(uuid)) continue
    return kindOfEditor(isRecord(package_info) ? textOf(package_info, 'identifier') : '') ?? 'unknown'
  }
  return 'plain'
}

/** Whatever editor it names today. */
export function holdsAuthenticatorEntries(content: Content): boolean {
  const text = textOf(content, 'text')
  const entries = /^\s*\[\s*\{/.test(text) ? parseJson(text) : undefined
  return Array.isArray(entries) && entries.some((entry) => isRecord(entry) && 'service' in entry && 'secret' in entry)
}

/** In the order of the official apps. Without `context`, an editor that only lists the note is not found. */
export function kindOfNote(content: Content, context?: NoteContext): NoteKind {
  const type = textOf(content, 'noteType')
  const editor = textOf(content, 'editorIdentifier')
  if (type === 'plain-text') return 'plain'
  if (type === 'super') return 'super'
  const named = kindOfEditor(editor) ?? OTHER_TYPES.find((kind) => kind === type)
  if (named !== undefined) return named
  if (type !== '' || editor !== '') return 'unknown'
  if (appDataOf(content).prefersPlainEditor === true) return 'plain'
  if (holdsAuthenticatorEntries(content)) return 'authentication'
  return context === undefined ? 'plain' : kindByComponent(context)
}

export function isAuthenticator(content: Content): boolean {
  return kindOfNote(content) === 'authentication' || holdsAuthenticatorEntries(content)
}

/** For a post, where tags would otherwise stand as text. Many editors of rich text do not say that they are. */
export function withKindGuessed(content: Content): Content {
  const looksLikeHtml = /<\/(p|div|h[1-6]|[uo]l|table|blockquote|pre)>\s*$/i.test(textOf(content, 'text').slice(-200))
  return looksLikeHtml && kindOfNote(content) === 'unknown' ? { ...content, noteType: 'rich-text' } : content
}
