import { commonmarkLanguage } from '@codemirror/lang-markdown'
import { Language, ParseContext } from '@codemirror/language'
import type { Parser } from '@lezer/common'
import {
  GFM,
  parseCode,
  type BlockContext,
  type InlineParser,
  type Line,
  type MarkdownConfig,
  type MarkdownParser,
} from '@lezer/markdown'
import {
  INLINE_MATHS,
  MAX_INLINE_CHARACTERS,
  NOTE_LINK,
  closesMathsBlock,
  opensFrontMatter,
  opensMathsBlock,
} from '@notewarden/client'
import { codeLanguages } from '../../../markdown/on-demand'

/** A paragraph is parsed anew with each key, so a pasted log must not be one. */
const MAX_PARAGRAPH_CHARACTERS = 20_000
const FOOTNOTE = /^\[\^([^\s\]]+)\]/

function inlineNode(name: string, sign: string, pattern: RegExp): InlineParser {
  return {
    name,
    before: 'Link',
    parse(context, next, position) {
      if (next !== sign.charCodeAt(0)) return -1
      const match = pattern.exec(context.slice(position, Math.min(context.end, position + MAX_INLINE_CHARACTERS)))
      return match === null ? -1 : context.addElement(context.elt(name, position, position + match[0].length))
    },
  }
}

function parseMathsBlock(context: BlockContext, line: Line): boolean {
  if (!opensMathsBlock(line.text.slice(line.pos))) return false
  const from = context.lineStart + line.pos
  let isClosed = false
  while (context.nextLine() && line.pos < line.text.length && !isClosed) isClosed = closesMathsBlock(line.text)
  context.addElement(context.elt('MathsBlock', from, context.prevLineEnd()))
  return true
}

/** Otherwise `[^1]: Word` would define a link. */
function parseFootnoteText(context: BlockContext, line: Line): boolean {
  const text = line.text.slice(line.pos)
  if (!isFootnoteText(line)) return false
  const from = context.lineStart + line.pos
  context.addElement(context.elt('FootnoteText', from, from + text.length, context.parser.parseInline(text, from)))
  context.nextLine()
  return true
}

function isFootnoteText({ text, pos }: Line): boolean {
  return text[pos] === '[' && /^\[\^[^\s\]]+\]:/.test(text.slice(pos))
}

function parseFrontMatter(context: BlockContext, line: Line): boolean {
  if (context.lineStart > 0 || !opensFrontMatter(line.text, context.peekLine())) return false
  let isClosed = false
  while (context.nextLine() && !isClosed && context.lineStart < MAX_PARAGRAPH_CHARACTERS) isClosed = line.text === '---'
  context.addElement(context.elt('FrontMatter', 0, context.prevLineEnd()))
  return true
}

const OWN_SYNTAX: MarkdownConfig = {
  // HTML stays text, as in the preview.
  remove: ['HTMLBlock', 'HTMLTag'],
  defineNodes: [
    'NoteLink',
    'InlineMaths',
    'Footnote',
    { name: 'FrontMatter', block: true },
    { name: 'MathsBlock', block: true },
    { name: 'FootnoteText', block: true },
  ],
  parseInline: [
    {
      name: 'LongLine',
      before: 'Escape',
      parse: ({ text, end }) => (text.length > 2 * MAX_PARAGRAPH_CHARACTERS ? end : -1),
    },
    inlineNode('NoteLink', '[', NOTE_LINK),
    inlineNode('Footnote', '[', FOOTNOTE),
    inlineNode('InlineMaths', '$', INLINE_MATHS),
  ],
  parseBlock: [
    { name: 'FrontMatter', before: 'HorizontalRule', parse: parseFrontMatter },
    { name: 'LongParagraph', endLeaf: (_context, _line, { content }) => content.length > MAX_PARAGRAPH_CHARACTERS },
    {
      name: 'MathsBlock',
      parse: parseMathsBlock,
      endLeaf: (_context, { text, pos }) => opensMathsBlock(text.slice(pos)),
    },
    {
      name: 'FootnoteText',
      before: 'LinkReference',
      parse: parseFootnoteText,
      endLeaf: (_context, line) => isFootnoteText(line),
    },
  ],
}

let hasFailedToLoad = false

function codeParser(info: string): Parser | null {
  const [name = ''] = info.split(/\s/)
  if (codeLanguages.value !== undefined) return codeLanguages.value.parserFor(name) ?? null
  if (name === '' || hasFailedToLoad) return null
  return ParseContext.getSkippingParser(codeLanguages.load().catch(() => (hasFailedToLoad = true)))
}

const parser = (commonmarkLanguage.parser as MarkdownParser).configure([GFM, OWN_SYNTAX, parseCode({ codeParser })])

/** Not the package's `markdown()`, which brings the grammars of HTML, CSS and JavaScript into the first load. */
export const markdownLanguage = new Language(commonmarkLanguage.data, parser, [], 'markdown')
