import { EMBEDDED, attachmentAt, noteSyntax } from '@notewarden/client'
import MarkdownIt from 'markdown-it'
import footnotes from 'markdown-it-footnote'

/** Pictures, formulas and links to notes come out as spans of text, which `renderMarkdown` fills. */
export const parser = new MarkdownIt({ html: false, linkify: true, breaks: true }).use(footnotes).use(noteSyntax)
const { escapeHtml } = parser.utils

function span(name: string, text = '', title = ''): string {
  return `<span class="${name}" title="${escapeHtml(title)}">${escapeHtml(text)}</span>`
}

const { rules } = parser.renderer
rules.image = (tokens, index) => span('picture', tokens[index]?.content, String(tokens[index]?.attrGet('src') ?? ''))
// The sanitiser would drop an address of this kind.
rules.link_open = (tokens, index, options, _environment, renderer) => {
  const address = String(tokens[index]?.attrGet('href'))
  if (EMBEDDED.test(address)) return '<a>'
  return attachmentAt(address) ? `<a title="${escapeHtml(address)}">` : renderer.renderToken(tokens, index, options)
}
rules.note_link = (tokens, index) => span('note-link', tokens[index]?.content)
rules.maths = (tokens, index) =>
  span(tokens[index]?.markup.startsWith('$$') ? 'formula display' : 'formula', tokens[index]?.content)
rules.maths_block = (tokens, index) => `<p>${span('formula display', tokens[index]?.content)}</p>`
