import { pasteURLAsLink } from '@codemirror/lang-markdown'
import type { EditorState, Extension } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import type { SyntaxNode } from '@lezer/common'
import { FOLLOWABLE, attachmentAt } from '@notewarden/client'
import { decorating, type Painter } from './decorating'
import { following } from './following'
import { hostOf } from './host'
import { isNearCursor } from './near-cursor'

/** The one in the round brackets: the label may be an address too. */
export function writtenAddress(state: EditorState, node: SyntaxNode): string | undefined {
  const opening = node.getChildren('LinkMark')[2]
  const url =
    node.name === 'URL' ? node : node.getChildren('URL').find(({ from }) => opening !== undefined && from >= opening.to)
  return url && state.sliceDoc(url.from, url.to).replace(/^<|>$/g, '')
}

function addressOf(state: EditorState, node: SyntaxNode): string | undefined {
  const written = writtenAddress(state, node)?.replace(/\\([()])/g, '$1') ?? ''
  if (FOLLOWABLE.test(written)) return written
  if (written.startsWith('www.')) return `https://${written}`
  return /^[^\s:/@]+@[^\s:/@]+$/.test(written) ? `mailto:${written}` : undefined
}

/** A picture from outside is a link too, so that nothing is loaded unless the reader asks. */
function paintLink(node: SyntaxNode, painter: Painter): void {
  const { state } = painter
  const [opening, closing] = node.getChildren('LinkMark')
  const written = writtenAddress(state, node)
  if (opening === undefined || closing === undefined || written === undefined) return
  const isToFile = attachmentAt(written) !== undefined
  if (isToFile && node.name === 'Image') return
  const address = isToFile ? '' : addressOf(state, node)
  const isShown = isNearCursor(state, node) || opening.to === closing.from || address === undefined
  painter.sign(opening, isShown)
  painter.sign({ from: closing.from, to: node.to }, isShown)
  if (address === undefined) return
  const label = opening.to === closing.from ? node : { from: opening.to, to: closing.from }
  painter.mark(label, node.name === 'Image' ? 'cm-link cm-outside-picture' : 'cm-link', { title: address })
}

function paintBareAddress(node: SyntaxNode, painter: Painter): void {
  const isInLink = ['Link', 'Image'].includes(node.parent?.name ?? '')
  if (!isInLink && addressOf(painter.state, node) !== undefined) painter.mark(node, 'cm-link')
}

function open(node: SyntaxNode, { state }: EditorView): void {
  const link = node.name === 'URL' && ['Link', 'Image'].includes(node.parent?.name ?? '') ? node.parent : node
  const address = link && addressOf(state, link)
  const file = link?.name === 'Link' ? attachmentAt(writtenAddress(state, link) ?? '') : undefined
  if (file !== undefined) hostOf(state).openFile(file)
  else if (address) window.open(address, '_blank', 'noopener,noreferrer')
}

export const webLinks: Extension = [
  decorating({ 'Link Image': paintLink, URL: paintBareAddress }),
  following({ nodes: ['Link', 'Image', 'URL'], shownAs: 'cm-link', follow: open }),
  pasteURLAsLink,
  EditorView.baseTheme({
    '.cm-link': {
      color: 'var(--accent)',
      textDecoration: 'underline',
      textUnderlineOffset: '0.15em',
      cursor: 'pointer',
    },
    '.cm-outside-picture::after': { content: '" ↗"' },
  }),
]
