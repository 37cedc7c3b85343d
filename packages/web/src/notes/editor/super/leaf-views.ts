// What the editor shows for a `LeafNode`. Nothing is loaded from outside.
import { EMBEDDED, FILE, NOTE, isPicture, textOf, wordsOfNode, type SuperNode } from '@notewarden/client'
import { element } from '../../../base/elements'
import { saveFile } from '../../../base/save-file'
import { bytesOfEmbedded, showEmbedded, showPicture } from '../../../markdown/pictures'
import { t } from '../../../text/translate'
import type { Screen } from '../../actions/screen-context'
import { nameOf } from '../../attachments/file-access'
import { titleOf } from '../../library/note-text'
import type { Host } from '../extensions/host'

/** `state` differs whenever it has to be drawn again. */
interface LeafView {
  state: string
  draw: (box: HTMLElement) => unknown
}

export interface LeafContext {
  screen: Screen
  host: Host
}

function notice(text: string): LeafView {
  return { state: text, draw: (box) => box.replaceChildren(element('span', { className: 'picture-notice' }, text)) }
}

function chip(label: string, onclick: () => void): LeafView {
  return {
    state: label,
    draw: (box) => box.replaceChildren(element('button', { type: 'button', className: 'super-chip', onclick }, label)),
  }
}

function outside(label: string, href: string): LeafView {
  if (!/^https?:/i.test(href)) return notice(label)
  const properties = { href, target: '_blank', rel: 'noopener noreferrer', className: 'outside-picture' }
  return { state: href, draw: (box) => box.replaceChildren(element('a', properties, label)) }
}

function itemView(uuid: string, { screen, host }: LeafContext): LeafView {
  const item = screen.notebook.items.get(uuid)
  if (item === undefined) return notice(t('A link to something that is not here'))
  if (item.type === FILE) return chip(nameOf(item), () => host.openFile(uuid))
  if (item.type === NOTE) return chip(titleOf(item.content), () => screen.openNote(uuid))
  return chip(`#${titleOf(item.content)}`, () => screen.goTo(uuid))
}

function fileView(uuid: string, zoom: number, context: LeafContext): LeafView {
  const { screen, host } = context
  const upload = screen.uploads.get(uuid)?.file
  const file = screen.notebook.items.get(uuid)
  const name = file ? nameOf(file) : upload?.name
  if (name === undefined) return notice(t('The file was deleted, or has not arrived yet.'))
  if (!isPicture(file?.content ?? { mimeType: upload?.type })) {
    return file ? itemView(uuid, context) : notice(t('Uploading {name}', { name }))
  }
  function draw(box: HTMLElement): Promise<void> {
    box.style.maxWidth = zoom > 0 && zoom < 100 ? `${zoom}%` : ''
    return showPicture(box, uuid, name ?? '', host.pictures)
  }
  return { state: host.pictureState(uuid), draw }
}

function embeddedView(source: string, name: string, isImage: boolean): LeafView {
  const label = name || (isImage ? t('Picture') : t('Unnamed file'))
  if (!EMBEDDED.test(source)) return outside(label, source)
  if (isImage) return { state: '', draw: (box) => showEmbedded(box, source, name) }
  return chip(label, () => saveFile(label, new Blob([bytesOfEmbedded(source)], { type: 'application/octet-stream' })))
}

export function viewOfLeaf(node: SuperNode, context: LeafContext): LeafView {
  const field = (name: string): string => textOf(node, name)
  switch (node.type) {
    case 'horizontalrule':
      return { state: '', draw: (box) => box.replaceChildren(element('hr')) }
    case 'snbubble':
      return itemView(field('itemUuid'), context)
    case 'snfile':
      return fileView(field('fileUuid'), Number(node.zoomLevel), context)
    case 'inline-file':
      return embeddedView(field('src'), field('fileName'), field('mimeType').startsWith('image/'))
    case 'unencrypted-image':
      return embeddedView(field('src'), field('alt'), true)
    case 'tweet':
      return outside(t('Post on X'), `https://x.com/i/status/${field('id').replace(/\W/g, '')}`)
    case 'youtube':
      return outside(
        t('Video on YouTube'),
        `https://www.youtube.com/watch?v=${field('videoID').replace(/[^\w-]/g, '')}`,
      )
    default:
      return notice(`${t('Unknown element: {type}', { type: field('type').slice(0, 60) })} ${wordsOfNode(node)}`.trim())
  }
}
