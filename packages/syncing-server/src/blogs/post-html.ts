// A note becomes Markdown by the apps' own converter, and then HTML in which every tag and attribute is of our making.
import { isAuthenticator, withKindGuessed } from '@notewarden/client/dist/content/note-kinds'
import { parseNoteLink } from '@notewarden/client/dist/content/note-links'
import { readableText } from '@notewarden/client/dist/formats/read-note'
import { FRONT_MATTER_INFO, noteSyntax } from '@notewarden/client/dist/markup/note-syntax'
import { FOLLOWABLE } from '@notewarden/client/dist/markup/syntax'
import MarkdownIt, { type Token } from 'markdown-it'
import footnotes from 'markdown-it-footnote'
import { POST_LIMITS, type Draft, type Rendering } from './draft'

const MAX_TITLE_CHARACTERS = 200
const MAX_SUMMARY_CHARACTERS = 240
const SHOWN_PICTURE = /^(https:\/\/|data:image\/(png|jpeg|gif|webp|avif);base64,)/i

const parser = new MarkdownIt({ html: false, linkify: true, breaks: true }).use(footnotes).use(noteSyntax)
const { escapeHtml } = parser.utils
const { rules } = parser.renderer

function wordsOf({ type, content, children }: Token): string {
  if (type === 'note_link') return labelOfNoteLink(content)
  if (type === 'inline') return (children ?? []).map(wordsOf).join('')
  if (type.endsWith('break')) return ' '
  return ['text', 'code_inline', 'maths'].includes(type) ? content : ''
}

function labelOfNoteLink(written: string): string {
  const { label, name, heading = '' } = parseNoteLink(written)
  return label ?? (name || heading)
}

rules.link_open = (tokens, index) => {
  const address = String(tokens[index]?.attrGet('href'))
  const leadsSomewhere = FOLLOWABLE.test(address) || address.startsWith('#')
  return leadsSomewhere ? `<a href="${escapeHtml(address)}" rel="ugc nofollow">` : '<a>'
}
// An attachment is encrypted, so its name stands in for it.
rules.image = (tokens, index) => {
  const address = String(tokens[index]?.attrGet('src'))
  const name = escapeHtml(tokens[index]?.content ?? '')
  return SHOWN_PICTURE.test(address)
    ? `<img src="${escapeHtml(address)}" alt="${name}" loading="lazy">`
    : `<em>${name || 'Picture'}</em>`
}
rules.note_link = (tokens, index) => escapeHtml(labelOfNoteLink(tokens[index]?.content ?? ''))
rules.maths = (tokens, index) => `<code>${escapeHtml(tokens[index]?.content ?? '')}</code>`
rules.maths_block = (tokens, index) => `<pre><code>${escapeHtml(tokens[index]?.content.trim() ?? '')}</code></pre>\n`

function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '')
}

function inOneLine(text: string, maxCharacters: number): string {
  const letters = [
    ...text
      .slice(0, 10 * maxCharacters)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
  ]
  return storable(
    letters.length > maxCharacters ? `${letters.slice(0, maxCharacters - 1).join('')}…` : letters.join(''),
  )
}

/** As code hosts name them, which is what people's links to a heading expect. */
function nameHeadings(tokens: readonly Token[]): void {
  const uses = new Map<string, number>()
  tokens.forEach((words, index) => {
    const heading = tokens[index - 1]
    if (heading?.type !== 'heading_open') return
    const name = inOneLine(wordsOf(words), MAX_TITLE_CHARACTERS)
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N} _-]/gu, '')
      .replaceAll(' ', '-')
    const earlier = uses.get(name) ?? 0
    uses.set(name, earlier + 1)
    if (name !== '') heading.attrSet('id', earlier === 0 ? name : `${name}-${earlier}`)
  })
}

function tooLarge(what: string, bytes: number): Rendering {
  return {
    refusal: `A post can have ${bytes / 2 ** 20} MiB of ${what}, pictures in its text included. Publish it in parts.`,
  }
}

export function toPostHtml(draft: Draft): Rendering {
  if (isAuthenticator(draft)) {
    return { refusal: 'This note holds the secrets of an authenticator, and is not published.' }
  }
  const markdown = storable(readableText(withKindGuessed(draft)))
  if (Buffer.byteLength(markdown) > POST_LIMITS.markdownBytes) return tooLarge('Markdown', POST_LIMITS.markdownBytes)

  const references = {}
  const tokens = parser
    .parse(markdown, references)
    .filter(({ type, info }) => type !== 'code_block' || info !== FRONT_MATTER_INFO)
  const heading = tokens[0]?.tag === 'h1' && tokens[1] ? inOneLine(wordsOf(tokens[1]), MAX_TITLE_CHARACTERS) : undefined
  const title = inOneLine(draft.title ?? '', MAX_TITLE_CHARACTERS) || heading || 'Untitled'
  // The page shows the title already.
  if (heading === title) tokens.splice(0, 3)
  for (const token of tokens) if (token.level === 0 && token.nesting === 1) token.attrSet('dir', 'auto')
  nameHeadings(tokens)

  const html = parser.renderer.render(tokens, parser.options, references)
  if (Buffer.byteLength(html) > POST_LIMITS.htmlBytes) return tooLarge('HTML', POST_LIMITS.htmlBytes)
  const lead = tokens.find(
    (token, index) => tokens[index - 1]?.type === 'paragraph_open' && wordsOf(token).trim() !== '',
  )
  return { title, summary: lead ? inOneLine(wordsOf(lead), MAX_SUMMARY_CHARACTERS) : '', html, markdown }
}
