import { join } from 'node:path'
import { scratchFolder, useServer } from '@notewarden/testing'
import { Api, ApiError, MemoryStore, Notebook, keepInMemory, randomHex, ready } from '..'

const server = useServer()
beforeAll(() => ready)

const aRootKey = () => ({ version: '004', key: randomHex(32), keyParams: { identifier: 'name', version: '004' } })
const texts = (notebook) =>
  notebook
    .list('Note')
    .map(({ content }) => content.text)
    .sort()
const set = (fields) => (content) => ({ ...content, ...fields })

async function twoNotebooks(stores = [new MemoryStore(), new MemoryStore()]) {
  const [rootKey, api] = [
    aRootKey(),
    new Api(server.url, keepInMemory({ access_token: (await server.register()).token })),
  ]
  const first = await Notebook.open([rootKey], stores[0])
  const uuid = await first.create('Note', { title: 'title', text: 'base', unknown: { kept: true } })
  await first.sync(api)
  const second = await Notebook.open([rootKey], stores[1])
  const settle = async () => {
    for (const notebook of [first, second, first]) await notebook.sync(api)
  }
  await settle()
  return { first, second, uuid, api, settle, rootKey }
}

it('keeps both texts of a conflict, with the fields that it does not know', async () => {
  const { first, second, uuid, settle } = await twoNotebooks()
  await first.update(uuid, set({ text: 'mine' }))
  await second.update(uuid, set({ text: 'yours' }))
  await settle()
  expect([texts(first), texts(second)]).toEqual(Array(2).fill(['mine', 'yours']))
  expect(first.list('Note').map(({ content }) => content.unknown)).toEqual(Array(2).fill({ kept: true }))
})

it('merges changes to different fields, and to references', async () => {
  const { first, second, uuid, settle } = await twoNotebooks()
  await first.update(uuid, set({ text: 'new', references: [{ uuid: 'a' }] }))
  await second.update(uuid, set({ title: 'renamed', references: [{ uuid: 'b' }] }))
  await settle()
  expect(first.list('Note')).toMatchObject([
    { content: { text: 'new', title: 'renamed', references: [{ uuid: 'a' }, { uuid: 'b' }] } },
  ])
})

it.each(['first', 'second'])('keeps typing out of an editor that the %s device chose meanwhile', async (chooser) => {
  const pair = await twoNotebooks()
  await pair[chooser].update(pair.uuid, set({ noteType: 'super' }))
  await pair[chooser === 'first' ? 'second' : 'first'].update(pair.uuid, set({ text: 'typed' }))
  await pair.settle()
  const versions = pair.first.list('Note').map(({ content }) => `${content.text} in ${content.noteType ?? 'plain'}`)
  expect(versions.sort()).toEqual(['base in super', 'typed in plain'])
})

it.each(['first', 'second'])('lets an edit outweigh a deletion on the %s device', async (remover) => {
  const pair = await twoNotebooks()
  await pair[remover].remove(pair.uuid)
  await pair[remover === 'first' ? 'second' : 'first'].update(pair.uuid, set({ text: 'edited' }))
  await pair.settle()
  expect([texts(pair.first), texts(pair.second)]).toEqual([['edited'], ['edited']])
})

it('makes no copy when an answer is lost and the note is edited again', async () => {
  const { first, second, uuid, api, settle } = await twoNotebooks()
  await first.update(uuid, set({ text: 'one' }))
  const losing = { call: (...args) => api.call(...args).then(() => Promise.reject(new Error('lost'))) }
  await expect(first.sync(losing)).rejects.toThrow('lost')
  await first.update(uuid, set({ text: 'two' }))
  await settle()
  expect(texts(second)).toEqual(['two'])
})

it("keeps the other tab's text when both edit what they showed", async () => {
  const store = new MemoryStore()
  const { first, second, uuid, api, rootKey } = await twoNotebooks([store, store])
  const shown = first.items.get(uuid).content
  await first.update(uuid, set({ text: 'left' }), shown)
  await second.update(uuid, set({ text: 'right' }), shown)
  await Promise.all([first.sync(api), second.sync(api)])
  const fresh = await Notebook.open([rootKey])
  await fresh.sync(api)
  expect(texts(fresh)).toEqual(['left', 'right'])
})

it('counts what it cannot read, and reads it once the keys are encrypted again', async () => {
  const { first, api, rootKey } = await twoNotebooks()
  const next = aRootKey()
  const stranger = await Notebook.open([next])
  await stranger.sync(api)
  expect([stranger.unreadableCount, stranger.unsynced()]).toEqual([2, []])
  await first.useRootKeys([next, rootKey])
  await first.sync(api)
  await stranger.sync(api)
  expect([stranger.unreadableCount, texts(stranger)]).toEqual([0, ['base']])
})

it('gives an edit its own try when the version before it is refused', async () => {
  const { first, second, uuid, api, settle } = await twoNotebooks()
  await first.update(uuid, set({ text: 'too long' }))
  const refuseOnce = jest.fn((...args) => api.call(...args))
  refuseOnce.mockImplementationOnce(async () => {
    await first.update(uuid, set({ text: 'short' }))
    throw new ApiError(413, 'Too large.')
  })
  await first.sync({ call: refuseOnce })
  await settle()
  expect(texts(second)).toEqual(['short'])
})

it("keeps another tab's edit whose key it has not seen yet", async () => {
  const store = new MemoryStore()
  const { first, second, uuid, api, rootKey } = await twoNotebooks([store, store])
  const phone = await Notebook.open([rootKey])
  await phone.sync(api)
  await phone.update(uuid, set({ text: 'phone' }))
  await phone.sync(api)
  await first.rotateItemsKey()
  await first.update(uuid, set({ text: 'tab' }))
  for (const notebook of [second, first, phone]) await notebook.sync(api)
  expect(texts(phone)).toEqual(['phone', 'tab'])
})

it('gives a restored server the keys, notes and edits that it has forgotten', async () => {
  const { first, uuid, api, rootKey } = await twoNotebooks()
  const file = join(scratchFolder(), 'backup.tar')
  await server.command(['backup', file])
  await first.rotateItemsKey()
  await first.update(uuid, set({ text: 'edited since' }))
  await first.create('Note', { text: 'created since' })
  await first.sync(api)
  await server.stop()
  await server.command(['restore', file])
  await server.restart()
  const fresh = await Notebook.open([rootKey])
  for (const notebook of [first, fresh]) await notebook.sync(api)
  expect([texts(fresh), fresh.unreadableCount]).toEqual([['base', 'created since', 'edited since'], 0])
})
