import { isRecord, textOf, type Content } from './content'

const MAX_DEPTH = 50

function childrenOf(node: Content): Content[] {
  return Array.isArray(node.children) ? node.children.filter(isRecord) : []
}

function listToMarkdown(list: Content, depth: number): string {
  const lines = childrenOf(list).map((entry, index) => {
    const text = toMarkdown(entry, depth + 1).trimEnd()
    // A nested list is an entry of its own.
    if (childrenOf(entry)[0]?.type === 'list') return text.replace(/^/gm, '    ')
    const tick = entry.checked ? 'x' : ' '
    const box = list.listType === 'check' ? `[${tick}] ` : ''
    return `${list.listType === 'number' ? `${index + 1}.` : '-'} ${box}${text}`
  })
  return `${lines.join('\n')}\n\n`
}

function tableToMarkdown(table: Content, depth: number): string {
  const cellText = (cell: Content): string =>
    toMarkdown(cell, depth + 1)
      .trim()
      .replace(/\s+/g, ' ')
      .replaceAll('|', '\\|')
  const [head = [], ...rows] = childrenOf(table).map((row) => childrenOf(row).map(cellText))
  return `${[head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('')}\n`
}

function toMarkdown(node: Content, depth: number): string {
  if (depth > MAX_DEPTH) throw new RangeError('Nested too deeply.')
  if (node.type === 'list') return listToMarkdown(node, depth)
  if (node.type === 'table') return tableToMarkdown(node, depth)
  const inner = childrenOf(node).reduce((text, child) => text + toMarkdown(child, depth + 1), textOf(node, 'text'))
  switch (node.type) {
    case 'linebreak':
      return '\n'
    case 'horizontalrule':
      return '---\n\n'
    case 'link':
      return `[${inner}](${textOf(node, 'url')})`
    case 'heading':
      return `${'#'.repeat(Number(/^h([1-6])$/.exec(textOf(node, 'tag'))?.[1] ?? 1))} ${inner}\n\n`
    case 'quote':
      return `${inner.replace(/^/gm, '> ')}\n\n`
    case 'code':
      return `\`\`\`${textOf(node, 'language')}\n${inner}\n\`\`\`\n\n`
    case 'paragraph':
    case 'collapsible-title':
      return `${inner}\n\n`
    default:
      return inner
  }
}

/** A note's text. The Super editor stores a tree, of which this keeps the words and the structure, as Markdown. */
export function readableText(content: Content): string {
  const text = textOf(content, 'text')
  if (content.noteType !== 'super') return text
  try {
    const { root } = JSON.parse(text) as Content
    return isRecord(root) ? `${toMarkdown(root, 0).trimEnd()}\n` : text
  } catch {
    return text
  }
}
