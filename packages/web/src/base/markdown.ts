import DOMPurify from 'dompurify'
import MarkdownIt from 'markdown-it'
import './markdown.css'

const ALLOWED_TAGS = 'a blockquote br code em h1 h2 h3 h4 h5 h6 hr li ol p pre s strong table tbody td th thead tr ul'
const FOLLOWABLE = /^(https?|mailto|tel):/i
const TASK = /^\[([ xX])\] /

const parser = new MarkdownIt({ html: false, linkify: true, breaks: true })
const { escapeHtml } = parser.utils

// Loading a picture would tell its host who reads the note, and when.
parser.renderer.rules.image = (tokens, index) => {
  const address = String(tokens[index]?.attrGet('src') ?? '')
  const label = tokens[index]?.content || 'Picture'
  return `<a href="${escapeHtml(address)}">${escapeHtml(label)}</a>`
}

parser.core.ruler.push('cells-and-tasks', ({ tokens }) => {
  tokens.forEach((token, index) => {
    // The content security policy allows no style attribute.
    const style = token.attrGet('style')
    if (style) token.attrs = [['align', String(style).replace('text-align:', '')]]
    const first = tokens[index - 2]?.type === 'list_item_open' ? token.children?.[0] : undefined
    if (first?.type !== 'text' || !TASK.test(first.content)) return
    first.content = first.content.replace(TASK, (_, mark) => (mark === ' ' ? '☐ ' : '☑ '))
    tokens[index - 2]?.attrSet('class', 'task')
  })
})

/** HTML in the text stays text, and nothing in the result loads anything. Show it inside the class `markdown`. */
export function renderMarkdown(text: string): DocumentFragment {
  const sanitised = DOMPurify.sanitize(parser.render(text), {
    ALLOWED_TAGS: ALLOWED_TAGS.split(' '),
    ALLOWED_ATTR: ['href', 'title', 'start', 'align', 'class'],
    RETURN_DOM_FRAGMENT: true,
  })
  const fragment = sanitised ?? new DocumentFragment()
  fragment.querySelectorAll('a').forEach((link) => {
    if (FOLLOWABLE.test(link.getAttribute('href') ?? '')) {
      Object.assign(link, { target: '_blank', rel: 'noopener noreferrer' })
    } else link.replaceWith(link.textContent ?? '')
  })
  // What can scroll must be within reach of the keyboard.
  fragment.querySelectorAll('pre, table').forEach((block) => block.setAttribute('tabindex', '0'))
  return fragment
}
