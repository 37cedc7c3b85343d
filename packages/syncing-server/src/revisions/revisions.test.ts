import { aNote, deleted, edited, eventually, startServer, useServer } from '@notewarden/testing'

const DAY = 86_400
const server = useServer()

const path = (item) => `/v2/items/${item.uuid}/revisions`
const list = async (device, item) => (await device.request('GET', path(item))).data.revisions
const read = (device, item, { uuid }) => device.request('GET', `${path(item)}/${uuid}`)
const history = (device, item) =>
  list(device, item).then((entries) =>
    Promise.all(entries.map(async (entry) => (await read(device, item, entry)).data.revision.content)),
  )

async function aNoteWith(...contents) {
  const device = await server.register()
  let note = await device.save(aNote({ content: contents[0] }))
  const write = async (content) => (note = await device.save({ ...edited(note), content }))
  for (const content of contents.slice(1)) await write(content)
  return { device, note, write, history: () => history(device, note) }
}

describe('a replaced version', () => {
  it('is kept, once, if it stood for an interval', async () => {
    const { write, history } = await aNoteWith('first', 'draft', 'final')
    for (const content of ['oops!', 'again']) {
      server.advanceClock(301)
      await write(content)
    }
    expect(await history()).toEqual(['again', 'oops!', 'final', 'first'])
  })

  it('is kept if it stood while the wall clock was behind', async () => {
    const { write, history } = await aNoteWith('first', 'final')
    server.advanceClock(-3600)
    for (const content of ['later', 'extra', 'stood']) await write(content)
    server.advanceClock(301)
    await write('oops!')
    expect(await history()).toEqual(['oops!', 'stood', 'later', 'final', 'first'])
    server.advanceClock(3600)
  })

  it('is kept if its successor is less than half its size', async () => {
    const sizes = [10, 100, 200, 100, 49]
    const { history } = await aNoteWith(...sizes.map((size) => 'x'.repeat(size)))
    expect((await history()).map(({ length }) => length)).toEqual([100, 10])
  })

  it('is kept if an old app replaces it blindly, also within one call', async () => {
    const { device, note, history } = await aNoteWith('first', 'the finished text')
    const items = ['short', 'the second long text', 'gone'].map((content) => ({
      ...note,
      content,
      updated_at_timestamp: 0,
    }))
    await device.request('POST', '/v1/items', { api: '20161215', items })
    expect(await history()).toEqual(['the second long text', 'the finished text', 'first'])
  })
})

describe('revisions', () => {
  it('are made during steady editing, counted from the last one', async () => {
    const device = await server.register()
    const versions = [await device.save(aNote())]
    for (let edit = 0; edit < 4; edit++) {
      server.advanceClock(200)
      versions.push(await device.save(edited(versions.at(-1))))
    }
    const revisions = await Promise.all(
      (await list(device, versions[0])).map((entry) => read(device, versions[0], entry)),
    )
    expect(revisions.map(({ data }) => data.revision.content)).toEqual(
      [4, 2, 0].map((index) => versions[index].content),
    )
  })

  it('go on after the wall clock steps back', async () => {
    const device = await server.register()
    let note = await device.save(aNote())
    for (const seconds of [-3600, 301]) {
      server.advanceClock(seconds)
      note = await device.save(edited(note))
    }
    expect(await list(device, note)).toHaveLength(3)
  })

  it('are not made of tags', async () => {
    const device = await server.register()
    expect(await list(device, await device.save(aNote({ content_type: 'Tag' })))).toEqual([])
  })

  it('pass to a duplicate, share their ciphertext, and outlive the original', async () => {
    const device = await server.register()
    const note = await device.save(aNote())
    const copy = await device.save(aNote({ duplicate_of: note.uuid }))
    const bodies = () => server.query('SELECT uuid FROM revision_bodies WHERE content = ?', [note.content])
    expect(await bodies()).toHaveLength(1)
    await device.save(deleted(note))
    expect(await list(device, note)).toEqual([])
    expect((await read(device, copy, (await list(device, copy))[1])).data.revision.content).toBe(note.content)
    await device.save(deleted(copy))
    expect(await bodies()).toEqual([])
  })

  it('cannot be read, inherited or deleted by a stranger', async () => {
    const [owner, stranger] = [await server.register(), await server.register()]
    const note = await owner.save(aNote())
    const [revision] = await list(owner, note)
    expect(await list(stranger, note)).toEqual([])
    expect((await read(stranger, note, revision)).status).toBe(400)
    expect(await list(stranger, await stranger.save(aNote({ duplicate_of: note.uuid })))).toHaveLength(1)
    await stranger.request('DELETE', `${path(note)}/${revision.uuid}`)
    expect(await list(owner, note)).toEqual([revision])
    await owner.request('DELETE', `${path(note)}/${revision.uuid}`)
    expect(await list(owner, note)).toEqual([])
  })

  it('answer 410 on the retired routes', async () => {
    expect((await (await server.register()).request('GET', `/v1/items/${aNote().uuid}/revisions`)).status).toBe(410)
  })

  it("hold a deleted note's last version during its days of grace", async () => {
    await server.restart({ REVISIONS_AFTER_DELETION_DAYS: '5' })
    const { device, write, history } = await aNoteWith('first')
    await device.save(deleted(await write('final')))
    expect(await history()).toEqual(['final', 'first'])
  })

  it('thin out with age, and go with a deleted note after its days of grace', async () => {
    const own = await startServer({
      REVISIONS_FREQUENCY: '0',
      REVISIONS_RETENTION: '7d:99999d',
      REVISIONS_AFTER_DELETION_DAYS: '5',
    })
    const device = await own.register()
    let note = await device.save(aNote())
    for (let edit = 0; edit < 30; edit++) note = await device.save(edited(note))
    const gone = await device.save(deleted(await device.save(aNote())))
    const before = await list(device, note)
    expect([before.length, (await list(device, gone)).length]).toEqual([31, 1])
    own.advanceClock(8 * DAY)
    await eventually(async () => expect(await list(device, note)).toEqual(before.slice(0, 20)))
    expect(await list(device, gone)).toEqual([])
  })
})
