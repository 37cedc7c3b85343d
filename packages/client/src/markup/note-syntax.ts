import type { MarkdownIt, StateBlock, StateCore, StateInline } from 'markdown-it'
import {
  EMBEDDED,
  FRONT_MATTER,
  INLINE_MATHS,
  MAX_INLINE_CHARACTERS,
  NOTE_LINK,
  closesMathsBlock,
  opensMathsBlock,
} from './syntax'

/** Marks the block of code that a note's properties become. */
export const FRONT_MATTER_INFO = 'front-matter'

const STYLE_TAG = /^<(\/?)(u|sup|sub|mark)>/
const MAX_STYLED_CHARACTERS = 10_000
const TASK = /^\[([ xX])\](?: |$)/

function inlineRule(sign: string, pattern: RegExp, type: string): (state: StateInline, isSilent: boolean) => boolean {
  return (state, isSilent) => {
    if (!state.src.startsWith(sign, state.pos)) return false
    const match = pattern.exec(state.src.slice(state.pos, Math.min(state.posMax, state.pos + MAX_INLINE_CHARACTERS)))
    if (match === null) return false
    if (!isSilent) Object.assign(state.push(type, '', 0), { content: match[1] ?? match[2], markup: match[0] })
    state.pos += match[0].length
    return true
  }
}

/** The only HTML that counts: in pairs, with no attribute, and for styles that Markdown has no signs for. */
function styleTag(state: StateInline, isSilent: boolean): boolean {
  if (state.src[state.pos] !== '<') return false
  const [tag, slash, name = ''] = STYLE_TAG.exec(state.src.slice(state.pos, state.pos + '</mark>'.length)) ?? []
  if (tag === undefined) return false
  const before = state.src.slice(Math.max(0, state.pos - MAX_STYLED_CHARACTERS), state.pos)
  const after = state.src.slice(state.pos, state.pos + MAX_STYLED_CHARACTERS)
  if (!(slash ? before.includes(`<${name}>`) : after.includes(`</${name}>`))) return false
  if (!isSilent) state.push('html_inline', '', 0).content = tag
  state.pos += tag.length
  return true
}

function mathsBlock(state: StateBlock, first: number, end: number, isSilent: boolean): boolean {
  const lineAt = (line: number): string => state.getLines(line, line + 1, state.blkIndent, false).trim()
  if (!opensMathsBlock(lineAt(first))) return false
  let last = first + 1
  while (last < end && !state.isEmpty(last) && !closesMathsBlock(lineAt(last))) last++
  if (last >= end || state.isEmpty(last)) return false
  if (isSilent) return true
  const source = state.getLines(first, last + 1, state.blkIndent, false).trim()
  state.push('maths_block', '', 0).content = source.slice(2, -2)
  state.line = last + 1
  return true
}

function frontMatter(state: StateBlock, first: number): boolean {
  const match = first === 0 && state.level === 0 ? FRONT_MATTER.exec(state.src) : null
  if (match === null) return false
  Object.assign(state.push('code_block', 'code', 0), { content: `${match[1]}\n`, info: FRONT_MATTER_INFO })
  state.line = match[0].trimEnd().split('\n').length
  return true
}

function cellsAndTasks({ tokens }: StateCore): void {
  tokens.forEach((token, index) => {
    // The content security policy allows no style attribute.
    const style = token.attrGet('style')
    if (style) token.attrs = [['align', String(style).replace('text-align:', '')]]
    const first = tokens[index - 2]?.type === 'list_item_open' ? token.children?.[0] : undefined
    if (first?.type !== 'text' || !TASK.test(first.content)) return
    first.content = first.content.replace(TASK, (_, mark) => (mark === ' ' ? '☐ ' : '☑ '))
    tokens[index - 2]?.attrSet('class', 'task')
  })
}

/** A plugin for markdown-it. Its user says how to render `note_link`, `maths`, `maths_block`, links and pictures. */
export function noteSyntax(parser: MarkdownIt): void {
  parser.inline.ruler.before('link', 'note_link', inlineRule('[[', NOTE_LINK, 'note_link'))
  parser.inline.ruler.before('link', 'maths', inlineRule('$', INLINE_MATHS, 'maths'))
  parser.inline.ruler.before('link', 'style_tag', styleTag)
  parser.block.ruler.before('fence', 'maths_block', mathsBlock, { alt: ['paragraph'] })
  parser.block.ruler.before('table', 'front_matter', frontMatter)
  parser.core.ruler.push('cells_and_tasks', cellsAndTasks)

  // A file that a note holds in its text would otherwise be shown as megabytes of letters. It never becomes a link.
  const isOrdinaryLink = parser.validateLink.bind(parser)
  parser.validateLink = (address) => isOrdinaryLink(address) || EMBEDDED.test(address)
}
