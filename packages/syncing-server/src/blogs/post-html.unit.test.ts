import fc from 'fast-check'
import { Parser } from 'htmlparser2'
import { toPostHtml } from './post-html'

const htmlOf = (text, more = {}) => toPostHtml({ title: 'Title', text, ...more }).html
const words = (text, format = 0) => ({ type: 'text', text, format })
const superNote = (...children) => ({ noteType: 'super', text: JSON.stringify({ root: { type: 'root', children } }) })

it.each([
  ['**a** <u>b</u> <b>c</b>', '<strong>a</strong> <u>b</u> &lt;b&gt;c&lt;/b&gt;'],
  ['[a](https://example.com/?a=1&b="2")', '<a href="https://example.com/?a=1&amp;b=%222%22" rel="ugc nofollow">a</a>'],
  ['[a](javascript:alert(1))', '[a](javascript:alert(1))'],
  ['[a](data:text/html;base64,PGI+) [b](attachment:1) [c](/admin)', '<a>a</a> <a>b</a> <a>c</a>'],
  ['![a"b](data:image/png;base64,AAAA)', '<img src="data:image/png;base64,AAAA" alt="a&quot;b" loading="lazy">'],
  ['![Plan](attachment:1) ![](data:image/svg+xml;base64,AAAA)', '<em>Plan</em> <em>Picture</em>'],
  ['[[A note|<that>]] $a_1 * b_1 * c$', '&lt;that&gt; <code>a_1 * b_1 * c</code>'],
  ['---\nsecret: yes\n---\n# Title\nWords', 'Words'],
  ['a\0b\ud800', 'ab\ufffd'],
])('lays out %j', (text, html) => {
  expect(htmlOf(text)).toBe(`<p dir="auto">${html}</p>\n`)
})

it('reads a Super note, also where the app has made Markdown of it', () => {
  const { text, noteType } = superNote(
    { type: 'heading', tag: 'h2', children: [words('Part')] },
    { type: 'paragraph', children: [words('bold', 1), words(' <script>')] },
  )
  const expected = '<h2 dir="auto" id="part">Part</h2>\n<p dir="auto"><strong>bold</strong> &lt;script&gt;</p>\n'
  expect(htmlOf(text, { noteType })).toBe(expected)
  expect(htmlOf('## Part\n\n**bold** <script>', { noteType })).toBe(expected)
})

it('reads the HTML of an editor that does not say what it stores', () => {
  const more = { noteType: 'unknown', editorIdentifier: 'com.example.rich' }
  expect(htmlOf('<p>Some <b>words</b></p>', more)).toBe('<p dir="auto">Some <strong>words</strong></p>\n')
})

it('gives each heading a name that a link can lead to', () => {
  expect(htmlOf('## Why "so", *Jörg*?\n## Again\n## Again').match(/id="[^"]*"/g)).toEqual([
    'id="why-so-jörg"',
    'id="again"',
    'id="again-1"',
  ])
})

it('takes a missing title from the first heading, and sums up the first paragraph', () => {
  expect(
    toPostHtml({ title: ' ', text: `# The *day*\n\n![a](https://example.com/a.png)\n\nIt ${'🍋'.repeat(300)}` }),
  ).toMatchObject({
    title: 'The day',
    summary: `It ${'🍋'.repeat(236)}…`,
  })
  expect(toPostHtml({})).toEqual({ title: 'Untitled', summary: '', html: '', markdown: '' })
})

it('refuses an authenticator, and what is too large', () => {
  expect(toPostHtml({ text: '[{"service":"a","secret":"b"}]' }).refusal).toContain('authenticator')
  expect(toPostHtml({ text: 'é'.repeat(1024 * 1024 + 1) }).refusal).toContain('2 MiB of Markdown')
  expect(toPostHtml({ text: `    ${'"'.repeat(800_000)}` }).refusal).toContain('4 MiB of HTML')
})

it('makes no tag or attribute that could run, whatever the text', () => {
  const signs = [
    '<',
    '>',
    '"',
    "'",
    '](',
    '[',
    '![',
    ')',
    '\n',
    '\n\n',
    '```',
    '$',
    '[[',
    ']]',
    '[^a]',
    ': ',
    '|',
    ' ',
    '<u>',
    '</u>',
  ]
  const attacks = [
    '<script>',
    ' onerror=',
    'javascript:',
    'JaVa&#x53;cript:',
    'https://a.example',
    'data:text/html;base64,AA',
    '- [ ] ',
    '|-|\n',
  ]
  const text = fc
    .array(fc.constantFrom(...signs, ...attacks), { maxLength: 25, size: 'max' })
    .map((parts) => parts.join(''))
  const property = fc.property(text, fc.constantFrom('markdown', 'rich-text', 'code'), (typed, noteType) => {
    const onopentag = (name, attributes) => {
      expect(name).toMatch(
        /^(p|a|u|br|hr|em|s|strong|sup|code|pre|[uo]l|li|h\d|blockquote|section|img|table|thead|tbody|t[rhd])$/,
      )
      for (const key of Object.keys(attributes))
        expect(key).toMatch(/^(dir|href|rel|src|alt|loading|class|id|start|align)$/)
      expect(attributes.href ?? attributes.src ?? '#').toMatch(/^(#|https?:|mailto:)/)
    }
    new Parser({ onopentag }).end(htmlOf(typed, { noteType }))
  })
  fc.assert(property, { seed: 1, numRuns: 1500 })
})
