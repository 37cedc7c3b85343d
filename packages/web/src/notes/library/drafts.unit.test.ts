import { MemoryStore, Notebook, randomHex, ready } from '@notewarden/client'
import { Drafts } from './drafts'

let store, notebook, drafts, uuid
const shown = () => drafts.contentOf(notebook.items.get(uuid))
const texts = () => notebook.list('Note').map(({ content }) => content.text)
const changeElsewhere = (fields) => notebook.update(uuid, (content) => ({ ...content, ...fields }))

beforeEach(async () => {
  await ready
  store = new MemoryStore()
  notebook = await Notebook.open([{ version: '004', key: randomHex(32), keyParams: {} }], store)
  uuid = await notebook.create('Note', { title: 'title', text: 'base', preview_html: '<p>base</p>' })
  drafts = new Drafts(notebook)
})

it('shows the typing rather than a change from elsewhere, and stores both', async () => {
  drafts.type(uuid, shown(), { text: 'mine' })
  await changeElsewhere({ text: 'theirs' })
  expect(shown().text).toBe('mine')
  drafts.onMove((_from, copy) => (uuid = copy))
  await drafts.flush()
  expect([shown().text, texts()]).toEqual(['mine', ['theirs', 'mine']])
  drafts.type(uuid, shown(), { text: 'mine, and more' })
  await drafts.flush()
  expect(texts()).toEqual(['theirs', 'mine, and more'])
})

it('merges typing with a change elsewhere in the text, and shows that only after a composition', async () => {
  drafts.hold(uuid)
  drafts.type(uuid, shown(), { text: 'base mine' })
  await changeElsewhere({ text: 'theirs\nbase' })
  await drafts.flush()
  expect([shown().text, texts()]).toEqual(['base mine', ['theirs\nbase mine']])
  drafts.hold(undefined)
  await drafts.flush()
  expect(shown().text).toBe('theirs\nbase mine')
})

it('merges a change to another field, and renews the previews', async () => {
  drafts.type(uuid, shown(), { text: 'x'.repeat(200) })
  await changeElsewhere({ title: 'renamed' })
  await drafts.flush()
  expect(texts()).toHaveLength(1)
  expect(shown()).toMatchObject({ title: 'renamed', preview_plain: `${'x'.repeat(160)}...` })
  expect(shown()).not.toHaveProperty('preview_html')
})

it('makes no copy of typing that goes on while it is being stored', async () => {
  drafts.type(uuid, shown(), { text: 'one' })
  const stop = notebook.onChange(() => (stop(), drafts.type(uuid, shown(), { text: 'one two' })))
  await drafts.flush()
  expect([shown().text, drafts.isEmpty]).toEqual(['one two', false])
  await drafts.flush()
  expect([texts(), drafts.isEmpty]).toEqual([['one two'], true])
})

it('brings back a note that was deleted under the typing', async () => {
  drafts.type(uuid, shown(), { text: 'mine' })
  await notebook.remove(uuid)
  await drafts.flush()
  expect(texts()).toEqual(['mine'])
})

it('holds on to what the store refuses', async () => {
  jest.spyOn(store, 'transact').mockRejectedValueOnce(new Error('The disk is full.'))
  drafts.type(uuid, shown(), { text: 'mine' })
  await expect(drafts.flush()).rejects.toThrow('full')
  expect([shown().text, drafts.failure]).toEqual(['mine', 'The disk is full.'])
  await drafts.flush()
  expect([texts(), drafts.failure]).toEqual([['mine'], undefined])
})
