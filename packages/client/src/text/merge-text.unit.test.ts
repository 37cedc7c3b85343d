import { fuzzRuns } from '@notewarden/testing/dist/fuzz/settings'
import fc from 'fast-check'
import { isMadeOfLines } from '../content/notes'
import { mergeText } from './merge-text'
import { changesBetween, narrowChange } from './text-changes'

const numbered = (count, word) => Array.from({ length: count }, (_, index) => `${word} number ${index} of a long note`)

it.each([
  ['different lines', 'a\nb\nc', 'A\nb\nc', 'a\nb\nC', 'A\nb\nC'],
  ['neighbouring lines', 'one\ntwo', 'one more\ntwo', 'one\ntwo more', 'one more\ntwo more'],
  ['neighbouring words', 'the black cat', 'the white cat', 'the black dog', 'the white dog'],
  ['a new word beside a changed one', 'the cat', 'the black cat', 'the dog', 'the black dog'],
  ['a new line after an edited one', 'a', 'a\nb', 'a!', 'a!\nb'],
  ['a deleted line beside an edited one', 'a\nb\nc\n', 'a\nc\n', 'a\nb\nc d\n', 'a\nc d\n'],
  ['overlapping deletions', 'a\nb\nc\nd\ne', 'a\nd\ne', 'a\nb\ne', 'a\ne'],
  ['one change on both sides', 'a b\nc', 'a x\nc', 'a x\nd', 'a x\nd'],
  ['one new paragraph on both sides', 'a\n\nb\n\nc', 'a\n\nnew\n\nb\n\nc', 'A\n\nnew\n\nb\n\nC', 'A\n\nnew\n\nb\n\nC'],
  ['one new line, beside an edit', 'a\nb', 'a\nnew\nb', 'a\nnew\nb c', 'a\nnew\nb c'],
  ['one new word, and more', 'a', 'a b', 'a b c', 'a b c'],
  [
    'ticks and a label',
    '- [ ] tea\n- [ ] jam',
    '- [x] tea\n- [ ] jam',
    '- [ ] green tea\n- [x] jam',
    '- [x] green tea\n- [x] jam',
  ],
  ['a tick, under a new line', '- [ ] milk', '- [ ] bread\n- [ ] milk 2l', '- [x] milk', '- [ ] bread\n- [x] milk 2l'],
  ['one new line, under an edit', 'Title\nend', 'Title\nnew\nend', 'Title v2\nnew\nend', 'Title v2\nnew\nend'],
  ['one deletion, under an edit', 'Title\nold\nend', 'Title\nend', 'Title v2\nend', 'Title v2\nend'],
  ['a line that is broken in two', 'one two three', 'one\ntwo three', 'one two four', 'one\ntwo four'],
  ['Chinese', '我今天去北京开会', '我明天去北京开会', '我今天去上海开会', '我明天去上海开会'],
  [
    'Japanese',
    '私は毎朝コーヒーを飲みます',
    '私は毎晩コーヒーを飲みます',
    '私は毎朝紅茶を飲みます',
    '私は毎晩紅茶を飲みます',
  ],
  ['Thai', 'ฉันกินข้าวที่บ้าน', 'เขากินข้าวที่บ้าน', 'ฉันกินข้าวที่ร้าน', 'เขากินข้าวที่ร้าน'],
  ['emoji in a row', '😀😁🇩🇪🇫🇷', '😂😁🇩🇪🇫🇷', '😀😁🇩🇪🇫🇮', '😂😁🇩🇪🇫🇮'],
  ['CRLF', 'a\r\nb', 'A\r\nb', 'a\r\nb\r\nc', 'A\r\nb\r\nc'],
  ['an editor that changes every line end', 'a\r\nb\r\nc\r\nd', 'a\nb\nc\nD', 'b\r\nc\r\nd', 'b\nc\nD'],
  ['mixed line ends', 'a\r\nb\nc', 'A\r\nb\nc', 'a\r\nb\nC', 'A\r\nb\nC'],
  [
    "words that are an object's keys",
    'x constructor y __proto__ z',
    'X constructor y __proto__ Z',
    'x constructor Y __proto__ z',
    'X constructor Y __proto__ Z',
  ],
])('merges %s', (_name, base, one, other, merged) => {
  expect([mergeText(base, one, other), mergeText(base, other, one)]).toEqual([merged, merged])
})

it.each([
  ['tea', 'tea\njam\nrye', 'tea\nrye', 'tea\njam\nrye'],
  ['tea', 'tea\nrye\njam', 'tea\nrye\noil', 'tea\nrye\noil\njam'],
  ['Log', 'Log\nTue\ngym\ncook', 'Log\nMon\ngym\nshop', 'Log\nMon\ngym\nshop\nTue\ngym\ncook'],
  ['Log', 'Log\nshed\ndone', 'Log\nroof\ndone', 'Log\nroof\ndone\nshed\ndone'],
])('keeps the lines that both added to %j: %j and %j', (base, ours, theirs, merged) => {
  expect(mergeText(base, ours, theirs)).toBe(merged)
})

it('gives up on a small text whose repeated lines would take long to compare', () => {
  const lines = Array.from({ length: 2400 }, () => '0')
  const edited = lines.map((line, index) => (index % 500 === 100 ? '1' : line))
  expect(mergeText(lines.join('\n'), ['first', ...lines, 'last'].join('\n'), edited.join('\n'))).toBeUndefined()
})

it.each([
  ['one word', 'meet on Monday', 'meet on Tuesday', 'meet on Friday'],
  ['two ends of one word', 'colour', 'Colour', 'colours'],
  ['two parts of a date', 'on 2027-03-01', 'on 2027-04-01', 'on 2027-03-31'],
  ['different words in one place', 'a', 'a b', 'a c'],
  ['a deleted line and its edit', 'a\nb c\nd', 'a\nd', 'a\nb x\nd'],
  ['a deleted line and a word before it', 'a\nb c\nd', 'a\nd', 'a\nx b c\nd'],
  ['a deleted line and a word after it', 'a\nb c\nd', 'a\nd', 'a\nb c x\nd'],
  ['a deleted last line and a word after it', 'a\nb', 'a', 'a\nb x'],
  ['a deleted line under an edit', 'buy milk\nbuy eggs\nend', 'buy milk 2l\nend', 'buy milk\nbuy six eggs\nend'],
  ['a deleted task and its tick', '- [ ] call\n- [ ] pay rent', '- [ ] pay rent today', '- [x] call\n- [ ] pay rent'],
  ['an emptied text and its edit', 'a b', '', 'a b c'],
  ['a deleted passage and a line within it', 'a\nb\nc\nd', 'a\nd', 'a\nb\nx\nc\nd'],
  ['two parts of one emoji', '👩‍🚀', '👨‍🚀', '👩‍🔬'],
  ['two first texts', '', 'one', 'two'],
])('does not guess between changes of %s', (_name, base, one, other) => {
  expect([mergeText(base, one, other), mergeText(base, other, one)]).toEqual([undefined, undefined])
})

it('merges a megabyte that both sides changed in many places', () => {
  const lines = numbered(32_000, 'line')
  const change = (...remainders) =>
    lines.map((line, index) => (remainders.includes(index % 4000) ? `${line}!` : line)).join('\n')
  expect(mergeText(change(), change(5), change(900)) === change(5, 900)).toBe(true)
})

it.each([
  ['that are rewritten', (word) => numbered(32_000, word).join('\n')],
  ['of one line', (word) => numbered(32_000, word).join(' ')],
  ['of repeated lines', (word) => `${word}\nsame\n`.repeat(100_000)],
])('keeps both of two megabytes %s', (_name, textWith) => {
  expect(mergeText(textWith('base'), textWith('ours'), textWith('them'))).toBeUndefined()
})

it('finds changes that turn any text into any other', () => {
  const text = fc
    .array(fc.constantFrom('a', 'b', ' ', '\n', '\r\n', '語', '😀', '😁', '.'), { maxLength: 30 })
    .map((parts) => parts.join(''))
  fc.assert(
    fc.property(text, text, (before, after) => {
      const changes = changesBetween(before, after).map((change) => narrowChange(before, change))
      const applied = changes.reduceRight(
        (result, { from, to, insert }) => result.slice(0, from) + insert + result.slice(to),
        before,
      )
      expect([applied, changes.every(({ insert }) => insert.isWellFormed())]).toEqual([after, true])
    }),
    fuzzRuns(500),
  )
})

it('takes a text between tags for HTML, unless the note says that it is Markdown', () => {
  const text = '<img src="a.png">\n\nwords<br>'
  expect([isMadeOfLines({ text }), isMadeOfLines({ text, noteType: 'markdown' })]).toEqual([false, true])
})
