// What an editor sees of its note, and what it may change.
import { recordOf, isRecord, textOf, type Content, type PlainItem } from '@notewarden/client'
import { t } from '../../text/translate'
import type { Typing } from '../library/note-text'
import { identifierOf } from '../library/components'

const OFFICIAL_DOMAIN = 'org.standardnotes.sn'
const CLIENT_DATA_DOMAIN = 'org.standardnotes.sn.components'
const MAX_TEXT_CHARACTERS = 10_000_000
const MAX_KEPT_CHARACTERS = 100_000
const MAX_PREVIEW_CHARACTERS = 500

export interface Circumstances {
  isReadOnly: boolean
  checksSpelling: boolean
}

export interface NoteView {
  content: Content & { text: string }
  clientData: Content
}

function clientDataOf(content: Content, editor: PlainItem): unknown {
  return recordOf(recordOf(content.appData)[CLIENT_DATA_DOMAIN])[editor.uuid]
}

/** No reference and no other app's data, since those speak of other notes. */
export function viewOf(
  { content }: PlainItem,
  editor: PlainItem,
  { isReadOnly, checksSpelling }: Circumstances,
): NoteView {
  const identifier = identifierOf(editor)
  return {
    content: {
      title: textOf(content, 'title'),
      text: textOf(content, 'text'),
      noteType: content.noteType,
      editorIdentifier: identifier,
      spellcheck: typeof content.spellcheck === 'boolean' ? content.spellcheck : checksSpelling,
      references: [],
      appData: { [identifier]: recordOf(content.appData)[identifier], [OFFICIAL_DOMAIN]: { locked: isReadOnly } },
    },
    clientData: recordOf(clientDataOf(content, editor)),
  }
}

/** A message can carry what JSON cannot, such as a loop. */
export function toKept(value: unknown): unknown {
  const json = JSON.stringify(value) as string | undefined
  if (json === undefined) return undefined
  if (json.length <= MAX_KEPT_CHARACTERS) return JSON.parse(json)
  throw new Error(t('The editor wants to keep more than 100,000 characters of settings.'))
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b)
}

/** The note's app data with the editor's own two entries, if it has changed either. */
function appDataWith(shown: Content, saved: Content, editor: PlainItem): Content | undefined {
  const before = recordOf(shown.appData)
  const identifier = identifierOf(editor)
  const own = toKept(recordOf(recordOf(saved.content).appData)[identifier])
  const clientData = toKept(saved.clientData)
  const changes: Content = {}
  if (own !== undefined && !isSame(own, before[identifier])) changes[identifier] = own
  if (isRecord(clientData) && !isSame(clientData, clientDataOf(shown, editor) ?? {})) {
    changes[CLIENT_DATA_DOMAIN] = { ...recordOf(before[CLIENT_DATA_DOMAIN]), [editor.uuid]: clientData }
  }
  return Object.keys(changes).length === 0 ? undefined : { ...before, ...changes }
}

/** Not `preview_html`, which other apps would show as HTML, and so load whatever it names. */
export function typingIn(saved: Content, shown: Content, editor: PlainItem): Typing {
  const { text, preview_plain: preview } = recordOf(saved.content)
  if (typeof text !== 'string') throw new Error(t('The editor sent no text.'))
  if (text.length > MAX_TEXT_CHARACTERS) throw new Error(t('The text is longer than 10 million characters.'))
  const appData = appDataWith(shown, saved, editor)
  if (text === textOf(shown, 'text')) return appData ? { appData } : {}
  const preview_plain = typeof preview === 'string' ? preview.slice(0, MAX_PREVIEW_CHARACTERS) : undefined
  return { text, preview_plain, ...(appData && { appData }) }
}
